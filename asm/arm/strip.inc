// SPDX-License-Identifier: BSD-2-Clause
// The loop that every kernel shares. A family supplies a macro that converts one block: it loads
// from src, hands the samples to put8 or put10, and moves src to the next block.
//
// Kernels leave q4 to q7, which are callee-saved, alone.

        .syntax unified
        .arch   armv7-a
        .fpu    neon
        .arm
// NEON is chosen at run time, so the object must not claim to need it, or ARMv7:
// 32-bit Raspberry Pi OS is built for ARMv6.
        .object_arch armv6
        .eabi_attribute Tag_FP_arch, 0
        .eabi_attribute Tag_Advanced_SIMD_arch, 0

        .section .note.GNU-stack, "", %progbits

#include "asm/neon/forms.inc"

// asm/strip.hpp
#define STRIP_DST       0
#define STRIP_STRIDE    8
#define STRIP_SRC       16
#define STRIP_TILE_STEP 20
#define STRIP_ROW_STEP  24
#define STRIP_WIDTH     28
#define STRIP_ROWS      32
#define STRIP_AHEAD     36
#define STRIP_SIZE      40

strip   .req    r0
src     .req    r1
dst0    .req    r2
dst1    .req    r3
stride0 .req    r4
stride1 .req    r5
step    .req    r6                      // tile_step
left    .req    r7                      // samples left in this row
row     .req    r8
ahead   .req    r9                      // what to prefetch
to0     .req    r10                     // where put8 and put10 write, which they advance
to1     .req    r11
from    .req    r12                     // the family's own
scratch .req    lr

.macro address register, label
        movw    \register, #:lower16:(\label - (9f + 8))
        movt    \register, #:upper16:(\label - (9f + 8))
9:      add     \register, pc, \register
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
        push    {r1, r4 - r11, lr}      // r1 is the end of the strips
        \setup
0:
        ldrd    stride0, stride1, [strip, #STRIP_STRIDE]
        ldr     step, [strip, #STRIP_TILE_STEP]
  .if \phases == 0
        ldr     src, [strip, #STRIP_SRC]
        ldr     ahead, [strip, #STRIP_AHEAD]
        add     ahead, ahead, src
  .endif
        mov     row, #0
1:
        ldr     scratch, [strip, #STRIP_ROW_STEP]
        ldr     src, [strip, #STRIP_SRC]
        ldrd    dst0, dst1, [strip, #STRIP_DST]
  .if \phases > 0
        ldr     ahead, [strip, #STRIP_AHEAD]
  .endif
        ldr     left, [strip, #STRIP_WIDTH]
        mla     src, row, scratch, src
  .if cell_order != TILE16
        and     scratch, row, #4
        sub     src, src, scratch, lsl #7 - cell_order
  .endif
  .if cell_order == INTEL4
        mov     step, #512
  .endif
        mla     dst0, row, stride0, dst0
  .if split
        mla     dst1, row, stride1, dst1
  .endif
  .if \phases > 1
        ubfx    scratch, row, #\rows / 2, #\phases / 2
        mla     ahead, scratch, step, ahead
  .endif
2:
        \block
        subs    left, left, #\samples
        add     dst0, dst0, #\samples * sample_bytes >> split
  .if split
        add     dst1, dst1, #\samples * sample_bytes >> split
  .endif
        bgt     2b
        ldr     scratch, [strip, #STRIP_ROWS]
        add     row, row, #\rows
        cmp     row, scratch
        blt     1b
        ldr     scratch, [sp]
        add     strip, strip, #STRIP_SIZE
        cmp     strip, scratch
        bne     0b
        pop     {r1, r4 - r11, pc}
        .size   detile_\packing\()_\form\()_neon, . - detile_\packing\()_\form\()_neon
.endm

// Asks for the bytes of the next strip that match `bytes` bytes from `base`.
.macro prefetch bytes, base=src
        pld     [\base, ahead]
  .if \bytes > 64
        add     scratch, \base, ahead
    .irp offset, 64, 128, 192
      .if \offset < \bytes
        pld     [scratch, #\offset]
      .endif
    .endr
  .endif
.endm

// The next cache line, when `ahead` is a pointer.
.macro prefetch_onwards
        pld     [ahead]
        add     ahead, ahead, #64
.endm

.macro point to, dst, stride, r, x
  .if \r == 0
        add     \to, \dst, #\x * sample_bytes >> split
  .else
        add     \to, \dst, \stride, lsl #\r / 2
    .if \r == 3
        add     \to, \to, \stride
    .endif
    .if \x
        add     \to, \to, #\x * sample_bytes >> split
    .endif
  .endif
.endm

// Points to0 and to1 at sample x of the block's row r.
.macro target r, x=0
        point   to0, dst0, stride0, \r, \x
  .if split
        point   to1, dst1, stride1, \r, \x
  .endif
.endm

// Stores two neighbouring q registers of elements `bits` wide, parting them in the split forms.
.macro store a, b, bits
  .if split
        vuzp.\bits \a, \b
        vst1.8  {\a}, [to0]!
        vst1.8  {\b}, [to1]!
  .else
        vst1.8  {\a, \b}, [to0]!
  .endif
.endm

// 32 consecutive 8-bit samples. Both registers are spoilt.
.macro put8 a, b
        store   \a, \b, 8
.endm

// Turns words that have a sample in their top ten bits, over junk, into the form's own words.
.macro finish_words registers:vararg
  .irp q, \registers
    .if top_bits
        vbic.i16 \q, #0x3f
    .else
        vshr.u16 \q, \q, #6
    .endif
  .endr
.endm

// The same into bytes: min(255, (v + 2) >> 2), for which the junk is too small to matter.
.macro narrow d, q
        vqrshrn.u16 \d, \q, #8
.endm

// The 32 samples in q8 to q11, each in the top ten bits of a word. They are spoilt.
.macro put10
  .if sample_bytes == 1
        narrow  d16, q8
        narrow  d17, q9
        narrow  d18, q10
        narrow  d19, q11
        put8    q8, q9
  .else
        finish_words q8, q9, q10, q11
        store   q8, q9, 16
        store   q10, q11, 16
  .endif
.endm
