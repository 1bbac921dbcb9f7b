// SPDX-License-Identifier: BSD-2-Clause
// Broadcom's 10-bit columns (asm/sand30.hpp). A block is one row of one column.

#include "asm/arm/strip.inc"

// From the low and high halves of eight 32-bit words, their first, second and third samples,
// each in the top bits of a 16-bit word. vst3 then puts them back in order, so no table is needed.
.macro unpack low, high, first, second, third
        vshl.i16 \second, \high, #12
        vshl.i16 \first, \low, #6
        vshl.i16 \third, \high, #2
        vsri.16 \second, \low, #4
.endm

// 64 bytes: q8 to q10 go to to0, and q11 to q13 to `second`.
.macro half_block second
  .if split
        // Even words hold Cb Cr Cb, and odd ones Cr Cb Cr.
        vld4.16 {d0, d2, d4, d6}, [from]!
        vld4.16 {d1, d3, d5, d7}, [from]!
        unpack  q0, q1, q8, q11, q9
        unpack  q2, q3, q12, q10, q13
  .else
        vld2.16 {q0, q1}, [from]!
        vld2.16 {q2, q3}, [from]!
        unpack  q0, q1, q8, q9, q10
        unpack  q2, q3, q11, q12, q13
  .endif
  .if sample_bytes == 2
        finish_words q8, q9, q10, q11, q12, q13
        vst3.16 {d16, d18, d20}, [to0]!
        vst3.16 {d17, d19, d21}, [to0]!
        vst3.16 {d22, d24, d26}, [\second]!
        vst3.16 {d23, d25, d27}, [\second]!
  .else
        narrow  d16, q8
        narrow  d17, q9
        narrow  d18, q10
        narrow  d22, q11
        narrow  d23, q12
        narrow  d24, q13
        vst3.8  {d16, d17, d18}, [to0]!
        vst3.8  {d22, d23, d24}, [\second]!
  .endif
.endm

.macro sand30
        prefetch 128
        mov     from, src
        add     src, src, step
        target  0
  .rept 2
    .if split
        half_block to1
    .else
        half_block to0
    .endif
  .endr
.endm

forms_10 sand30, sand30, 96, 1, 1
