// SPDX-License-Identifier: BSD-2-Clause
// From a picture to tiles. The loop is the one of strip.inc, on a WriteStrip: a block loads its
// samples from to0 and to1, stores them at src, and moves that on.

#include "asm/arm/strip.inc"
#include "asm/arm/cells.inc"

.macro setup
        vmvn.i16 q3, #0xfc00            // 1023
.endm

// Points to0 and to1 at row r, and asks for the matching `samples` of a later strip.
.macro start_row r, samples
        target  \r
        prefetch (\samples*sample_bytes>>split), to0
  .if split
        prefetch (\samples*sample_bytes>>split), to1
  .endif
.endm

// Turns the form's words into samples in the low ten bits.
.macro words_to_samples registers:vararg
  .irp q, \registers
    .if top_bits
        vshr.u16 \q, \q, #6
    .else
        vmin.u16 \q, \q, q3
    .endif
  .endr
.endm

// Sixteen samples of one plane as bytes: from words, min(255, (v + 2) >> 2). Spoils q0 and q1.
.macro get_bytes low, high, plane
  .if sample_bytes == 1
        vld1.8  {\low, \high}, [\plane]!
  .else
        vld1.8  {q0, q1}, [\plane]!
        vqrshrn.u16 \low, q0, #2 + 6 * top_bits
        vqrshrn.u16 \high, q1, #2 + 6 * top_bits
  .endif
.endm

// The next 32 samples as bytes, in q8 and q9.
.macro get8
        get_bytes d16, d17, to0
  .if split
        get_bytes d18, d19, to1
        vzip.8  q8, q9
  .else
        get_bytes d18, d19, to0
  .endif
.endm

// 32 samples of row r in q8 to q11, in the low ten bits of words.
.macro get10 r
        start_row \r, 32
  .if sample_bytes == 1
        get8
        vshll.u8 q11, d19, #2
        vshll.u8 q10, d18, #2
        vshll.u8 q9, d17, #2
        vshll.u8 q8, d16, #2
  .else
        vld1.8  {q8, q9}, [to0]!
    .if split
        vld1.8  {q10, q11}, [to1]
        vswp    q9, q10
        vzip.16 q8, q9
        vzip.16 q10, q11
    .else
        vld1.8  {q10, q11}, [to0]
    .endif
        words_to_samples q8, q9, q10, q11
  .endif
.endm

.macro cells8
  .irp r, 0, 1, 2, 3
        start_row \r, 64
        get8
        move_cell vst1.8, q8, 0, \r
        move_cell vst1.8, q9, 1, \r
        get8
        move_cell vst1.8, q8, 2, \r
        move_cell vst1.8, q9, 3, \r
  .endr
        next_cells
.endm

.macro cells10
  .irp r, 0, 1, 2, 3
        get10   \r
    .irp q, q8, q9, q10, q11
        vshl.u16 \q, \q, #6
    .endr
        move_row vst1.8, \r
  .endr
        next_cells
.endm

.macro tile64
        start_row 0, 64
        mov     from, src
  .rept 2
        get8
        vst1.8  {q8, q9}, [from]!
  .endr
        add     src, src, step
.endm

// 24 samples, of which each of three q registers takes every third. The rest name their halves.
.macro get_thirds plane, a, b, c, a0, b0, c0, a1, b1, c1
  .if sample_bytes == 1
        vld3.8  {d0, d1, d2}, [\plane]!
        vshll.u8 \a, d0, #2
        vshll.u8 \b, d1, #2
        vshll.u8 \c, d2, #2
  .else
        vld3.16 {\a0, \b0, \c0}, [\plane]!
        vld3.16 {\a1, \b1, \c1}, [\plane]!
        words_to_samples \a, \b, \c
  .endif
.endm

// The low and the high halves of SAND's words, from their three samples.
.macro sand_halves low, high, a, b, c
  .ifnc \low, \a
        vmov    \low, \a
  .endif
        vshr.u16 \high, \b, #6
        vsli.16 \low, \b, #10
        vsli.16 \high, \c, #4
.endm

.macro sand_48_samples
        get_thirds to0, q8, q9, q10, d16, d18, d20, d17, d19, d21
  .if split
        get_thirds to1, q11, q12, q13, d22, d24, d26, d23, d25, d27
        sand_halves q14, q15, q12, q10, q13     // Cr1 Cb2 Cr2
        sand_halves q12, q13, q8, q11, q9       // Cb0 Cr0 Cb1
        vst4.16 {d24, d26, d28, d30}, [from]!
        vst4.16 {d25, d27, d29, d31}, [from]!
  .else
        get_thirds to0, q11, q12, q13, d22, d24, d26, d23, d25, d27
        sand_halves q0, q1, q8, q9, q10
        sand_halves q14, q15, q11, q12, q13
        vst2.16 {q0, q1}, [from]!
        vst2.16 {q14, q15}, [from]!
  .endif
.endm

.macro sand30
        start_row 0, 96
        mov     from, src
        sand_48_samples
        sand_48_samples
        add     src, src, step
.endm

// In each of q8 to q11, moves the upper half of every element down to follow the `bits` of the lower.
.macro join size, bits
        vshr.u\size q12, q8, #\size / 2
        vshr.u\size q13, q9, #\size / 2
        vshr.u\size q14, q10, #\size / 2
        vshr.u\size q15, q11, #\size / 2
        vsli.\size q8, q12, #\bits
        vsli.\size q9, q13, #\bits
        vsli.\size q10, q14, #\bits
        vsli.\size q11, q15, #\bits
.endm

// A d register makes five bytes. Each store covers the zeros after the one before, and the last is
// exact.
.macro le10_rows
        get10   0
        join    32, 10
        join    64, 20
        mov     scratch, #5
  .irp d, d16, d17, d18, d19, d20, d21, d22
        vst1.8  {\d}, [src], scratch
  .endr
        vst1.32 {d23[0]}, [src]!
        vst1.8  {d23[4]}, [src]!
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
