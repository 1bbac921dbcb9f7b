// SPDX-License-Identifier: BSD-2-Clause
// From a picture to tiles. The loop is the one of strip.inc, on a WriteStrip: a block loads its
// samples from to0 and to1, stores them at src, and moves that on.

#include "asm/aarch64/strip.inc"
#include "asm/aarch64/cells.inc"

constants
ten_bytes:
        .byte   0, 1, 2, 3, 4, 8, 9, 10, 11, 12, -1, -1, -1, -1, -1, -1

.macro setup
        mvni    v31.8h, #0xfc, lsl #8   // 1023
        address scratch, ten_bytes
        ld1     {v30.16b}, [scratch]
.endm

// Asks for the samples of a later strip that match `samples` from to0 and to1 on.
.macro prefetch_picture samples
        prefetch (\samples*sample_bytes>>split), to0
  .if split
        prefetch (\samples*sample_bytes>>split), to1
  .endif
.endm

// Turns the form's words into samples in the low ten bits.
.macro to_samples n, rest:vararg
  .if top_bits
        ushr    v\n\().8h, v\n\().8h, #6
  .elseif sample_bytes == 2
        umin    v\n\().8h, v\n\().8h, v31.8h
  .else
        ushll   v\n\().8h, v\n\().8b, #2
  .endif
  .ifnb \rest
        to_samples \rest
  .endif
.endm

// Sixteen words from `offset` bytes after `from`, as bytes: min(255, (v + 2) >> 2).
.macro get_narrowed n, from, offset
        ldp     q26, q27, [\from, #\offset]
        uqrshrn  v\n\().8b, v26.8h, #2 + 6 * top_bits
        uqrshrn2 v\n\().16b, v27.8h, #2 + 6 * top_bits
.endm

// 32 consecutive 8-bit samples from sample x on, by register numbers. Spoils v26 to v29.
.macro get8 a, b, x=0
  .if split && sample_bytes == 1
        ldr     q28, [to0, #\x / 2]
        ldr     q29, [to1, #\x / 2]
  .elseif split
        get_narrowed 28, to0, \x
        get_narrowed 29, to1, \x
  .elseif sample_bytes == 1
        ldp     q\a, q\b, [to0, #\x]
  .else
        get_narrowed \a, to0, (2*\x)
        get_narrowed \b, to0, (2*\x+32)
  .endif
  .if split
        zip1    v\a\().16b, v28.16b, v29.16b
        zip2    v\b\().16b, v28.16b, v29.16b
  .endif
.endm

.macro get_row a, b, c, d
        prefetch_picture 64
        get8    \a, \b
        get8    \c, \d, 32
.endm

// 32 samples, in the low ten bits of words. Spoils v26 to v29.
.macro get10 a, b, c, d
        prefetch_picture 32
  .if sample_bytes == 1
        get8    \a, \c
        ext     v\b\().16b, v\a\().16b, v\a\().16b, #8
        ext     v\d\().16b, v\c\().16b, v\c\().16b, #8
  .elseif split
        ldp     q26, q27, [to0]
        ldp     q28, q29, [to1]
        zip1    v\a\().8h, v26.8h, v28.8h
        zip2    v\b\().8h, v26.8h, v28.8h
        zip1    v\c\().8h, v27.8h, v29.8h
        zip2    v\d\().8h, v27.8h, v29.8h
  .else
        ldp     q\a, q\b, [to0]
        ldp     q\c, q\d, [to0, #32]
  .endif
        to_samples \a, \b, \c, \d
.endm

.macro get_high_row a, b, c, d
        get10   \a, \b, \c, \d
  .irp words, v\a\().8h, v\b\().8h, v\c\().8h, v\d\().8h
        shl     \words, \words, #6
  .endr
.endm

.macro cells get
        first_row
        \get    0, 4, 16, 20
        next_row
        \get    1, 5, 17, 21
        next_row
        \get    2, 6, 18, 22
        next_row
        \get    3, 7, 19, 23
        move_cells st
.endm

.macro cells8
        cells   get_row
.endm

.macro cells10
        cells   get_high_row
.endm

.macro tile64
        first_row
        get_row 0, 1, 2, 3
        st1     {v0.16b - v3.16b}, [src], step
.endm

// 24 samples, of which each of three registers takes every third.
.macro get_thirds a, b, c, from
  .if sample_bytes == 1
        ld3     {v\a\().8b - v\c\().8b}, [\from], #24
  .else
        ld3     {v\a\().8h - v\c\().8h}, [\from], #48
  .endif
.endm

// The low and the high halves of SAND's words, from their three samples.
.macro sand_halves low, high, a, b, c
        mov     v\low\().16b, v\a\().16b
        ushr    v\high\().8h, v\b\().8h, #6
        sli     v\low\().8h, v\b\().8h, #10
        sli     v\high\().8h, v\c\().8h, #4
.endm

.macro sand_48_samples
        get_thirds 0, 1, 2, to0
  .if split
        get_thirds 3, 4, 5, to1
        to_samples 0, 1, 2, 3, 4, 5
        sand_halves 16, 17, 0, 3, 1     // Cb0 Cr0 Cb1
        sand_halves 18, 19, 4, 2, 5     // Cr1 Cb2 Cr2
        st4     {v16.8h - v19.8h}, [scratch], #64
  .else
        get_thirds 3, 4, 5, to0
        to_samples 0, 1, 2, 3, 4, 5
        sand_halves 16, 17, 0, 1, 2
        sand_halves 18, 19, 3, 4, 5
        st2     {v16.8h, v17.8h}, [scratch], #32
        st2     {v18.8h, v19.8h}, [scratch], #32
  .endif
.endm

.macro sand30
        first_row
        prefetch_picture 96
        mov     scratch, src
        sand_48_samples
        sand_48_samples
        add     src, src, step
.endm

// In each of v0 to v3, moves the upper half of every element down to follow the `bits` of the lower.
.macro join elements, half, bits
        ushr    v4.\elements, v0.\elements, #\half
        ushr    v5.\elements, v1.\elements, #\half
        ushr    v6.\elements, v2.\elements, #\half
        ushr    v7.\elements, v3.\elements, #\half
        sli     v0.\elements, v4.\elements, #\bits
        sli     v1.\elements, v5.\elements, #\bits
        sli     v2.\elements, v6.\elements, #\bits
        sli     v3.\elements, v7.\elements, #\bits
.endm

// A register makes ten bytes. Each store covers the zeros after the one before, and the last is
// exact.
.macro le10_rows
        first_row
        get10   0, 1, 2, 3
        join    4s, 16, 10
        join    2d, 32, 20
        tbl     v0.16b, {v0.16b}, v30.16b
        tbl     v1.16b, {v1.16b}, v30.16b
        tbl     v2.16b, {v2.16b}, v30.16b
        tbl     v3.16b, {v3.16b}, v30.16b
        str     q0, [src]
        stur    q1, [src, #10]
        stur    q2, [src, #20]
        stur    d3, [src, #30]
        add     src, src, #38
        st1     {v3.h}[4], [src], #2
.endm

forms_10 write_tile64, tile64, 64, 1, 1
forms_10 write_sand30, sand30, 96, 1, 1, setup
forms_10 write_le10_rows, le10_rows, 32, 1, 1, setup
forms_10 write_tile16, cells8, 64, 4, 1
forms_10 write_p010_tile16, cells10, 32, 4, 1, setup
        .set    cell_order, INTEL4
forms_10 write_intel4, cells8, 64, 4, 1
forms_10 write_p010_intel4, cells10, 32, 4, 1, setup
        .set    cell_order, GOB
forms_10 write_gob, cells8, 64, 4, 1
