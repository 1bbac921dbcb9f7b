// SPDX-License-Identifier: BSD-2-Clause
// The loop that every kernel shares. A family supplies a macro that converts one block: it loads
// from src, hands the samples to put8 or put10, and moves src to the next block.
//
// Kernels use neither the stack nor a callee-saved register (x19 to x29, v8 to v15).

        .section .note.GNU-stack, "", %progbits

// Says that this object suits branch target identification and pointer authentication. One object
// without the note turns them off for the whole library.
        .section .note.gnu.property, "a"
        .balign 8
        .long   4, 16, 5                // name size, descriptor size, NT_GNU_PROPERTY_TYPE_0
        .asciz  "GNU"
        .long   0xc0000000, 4, 3, 0     // GNU_PROPERTY_AARCH64_FEATURE_1_AND = BTI | PAC

#include "asm/neon/forms.inc"

// asm/strip.hpp
#define STRIP_DST       0
#define STRIP_STRIDE    16
#define STRIP_SRC       32
#define STRIP_TILE_STEP 40
#define STRIP_ROW_STEP  48
#define STRIP_WIDTH     56
#define STRIP_ROWS      64
#define STRIP_AHEAD     72
#define STRIP_SIZE      80

strip   .req    x0
src     .req    x1
dst0    .req    x2
dst1    .req    x3
stride0 .req    x4
stride1 .req    x5
step    .req    x6                      // tile_step
left    .req    x7                      // samples left in this row
row     .req    x8
ahead   .req    x9                      // what to prefetch
to0     .req    x10                     // where put8 and put10 write
to1     .req    x11
scratch .req    x12
end     .req    x14                     // of the strips

.macro address register, label
        adrp    \register, \label
        add     \register, \register, :lo12:\label
.endm

// `phases` is as in x86/strip.inc.
.macro kernel packing, form, block, samples, rows, phases, setup
        describe_form \form
        .text
        .balign 16
        .global detile_\packing\()_\form\()_neon
        .hidden detile_\packing\()_\form\()_neon
        .type   detile_\packing\()_\form\()_neon, %function
detile_\packing\()_\form\()_neon:
        hint    #34                     // bti c
        mov     end, x1
        \setup
0:
        ldp     stride0, stride1, [strip, #STRIP_STRIDE]
        ldr     step, [strip, #STRIP_TILE_STEP]
  .if \phases == 0
        ldr     src, [strip, #STRIP_SRC]
        ldr     ahead, [strip, #STRIP_AHEAD]
        add     ahead, ahead, src
  .endif
        mov     row, #0
1:
        ldp     scratch, left, [strip, #STRIP_ROW_STEP]
        ldr     src, [strip, #STRIP_SRC]
        ldp     dst0, dst1, [strip, #STRIP_DST]
  .if \phases > 0
        ldr     ahead, [strip, #STRIP_AHEAD]
  .endif
        madd    src, row, scratch, src
  .if cell_order != TILE16
        and     scratch, row, #4
        sub     src, src, scratch, lsl #7 - cell_order
  .endif
  .if cell_order == INTEL4
        mov     step, #512
  .endif
        madd    dst0, row, stride0, dst0
  .if split
        madd    dst1, row, stride1, dst1
  .endif
  .if \phases > 1
        ubfx    scratch, row, #\rows / 2, #\phases / 2
        madd    ahead, scratch, step, ahead
  .endif
2:
        \block
        subs    left, left, #\samples
        add     dst0, dst0, #\samples * sample_bytes >> split
  .if split
        add     dst1, dst1, #\samples * sample_bytes >> split
  .endif
        b.gt    2b
        ldr     scratch, [strip, #STRIP_ROWS]
        add     row, row, #\rows
        cmp     row, scratch
        b.lt    1b
        add     strip, strip, #STRIP_SIZE
        cmp     strip, end
        b.ne    0b
        ret
        .size   detile_\packing\()_\form\()_neon, . - detile_\packing\()_\form\()_neon
.endm

// Asks for the bytes of the next strip that match `bytes` bytes from `base`.
.macro prefetch bytes, base=src
        prfm    pldl1keep, [\base, ahead]
  .if \bytes > 64
        add     scratch, \base, ahead
    .irp offset, 64, 128, 192
      .if \offset < \bytes
        prfm    pldl1keep, [scratch, #\offset]
      .endif
    .endr
  .endif
.endm

// The same when `ahead` is a pointer.
.macro prefetch_onwards bytes
  .irp offset, 0, 64, 128, 192
    .if \offset < \bytes
        prfm    pldl1keep, [ahead, #\offset]
    .endif
  .endr
        add     ahead, ahead, #\bytes
.endm

// Loads 16 bytes of one tile after another into the registers numbered, and moves src past them.
.macro load_tiles n, rest:vararg
        ld1     {v\n\().16b}, [src], step
  .ifnb \rest
        load_tiles \rest
  .endif
.endm

// Points to0 and to1 at the block's first row, or at the row after theirs.
.macro first_row
        mov     to0, dst0
  .if split
        mov     to1, dst1
  .endif
.endm

.macro next_row
        add     to0, to0, stride0
  .if split
        add     to1, to1, stride1
  .endif
.endm

// 32 consecutive 8-bit samples from sample x on, by register numbers. Spoils v30 and v31.
.macro put8 a, b, x=0
  .if split
        uzp1    v30.16b, v\a\().16b, v\b\().16b
        uzp2    v31.16b, v\a\().16b, v\b\().16b
        str     q30, [to0, #(\x) / 2]
        str     q31, [to1, #(\x) / 2]
  .else
        stp     q\a, q\b, [to0, #\x]
  .endif
.endm

// Four rows of 64 8-bit samples: row r is in the registers r after v0, v4, v16 and v20.
.macro put_four_rows
        first_row
        put8    0, 4
        put8    16, 20, 32
        next_row
        put8    1, 5
        put8    17, 21, 32
        next_row
        put8    2, 6
        put8    18, 22, 32
        next_row
        put8    3, 7
        put8    19, 23, 32
.endm

// Turns words that have a sample in their top ten bits, over junk, into the form's own words.
.macro finish_words n, rest:vararg
  .if top_bits
        bic     v\n\().8h, #0x3f
  .else
        ushr    v\n\().8h, v\n\().8h, #6
  .endif
  .ifnb \rest
        finish_words \rest
  .endif
.endm

// The same into bytes: min(255, (v + 2) >> 2), for which the junk is too small to matter.
// It takes any number of (to, a, b). The second halves all come last: straight after the first,
// each would stall an in-order core.
.macro narrow to, a, b, rest:vararg
        uqrshrn  v\to\().8b, v\a\().8h, #8
  .ifnb \rest
        narrow  \rest
  .endif
        uqrshrn2 v\to\().16b, v\b\().8h, #8
.endm

// A row of 32 samples, each in the top ten bits of a word. Spoils them, and v28 to v31.
.macro put10 a, b, c, d
  .if sample_bytes == 1
        narrow  28, \a, \b,  29, \c, \d
        put8    28, 29
  .elseif split
        finish_words \a, \b, \c, \d
        uzp1    v28.8h, v\a\().8h, v\b\().8h
        uzp2    v30.8h, v\a\().8h, v\b\().8h
        uzp1    v29.8h, v\c\().8h, v\d\().8h
        uzp2    v31.8h, v\c\().8h, v\d\().8h
        stp     q28, q29, [to0]
        stp     q30, q31, [to1]
  .else
        finish_words \a, \b, \c, \d
        stp     q\a, q\b, [to0]
        stp     q\c, q\d, [to0, #32]
  .endif
.endm

// Four such rows, in the registers of put_four_rows.
.macro put_four_rows10
        first_row
        put10   0, 4, 16, 20
        next_row
        put10   1, 5, 17, 21
        next_row
        put10   2, 6, 18, 22
        next_row
        put10   3, 7, 19, 23
.endm

// Registers a and b each hold two rows of a tile: leaves the upper rows in a, the lower in `lower`.
.macro part_rows a, b, lower
        zip2    v\lower\().2d, v\a\().2d, v\b\().2d
        zip1    v\a\().2d, v\a\().2d, v\b\().2d
.endm
