// SPDX-License-Identifier: BSD-2-Clause
// Broadcom's 10-bit columns (asm/sand30.hpp). A block is one row of one column.

#include "asm/aarch64/strip.inc"

// From the low and high halves of eight 32-bit words, their first, second and third samples,
// each in the top bits of a 16-bit word. st3 then puts them back in order, so no table is needed.
// llvm-mca finds tbl a third faster on the Cortex-A53, but up to a fifth slower on the A72, and only
// the Raspberry Pi 4 and 5 make these frames.
.macro unpack low, high, first, second, third
        shl     v\second\().8h, v\high\().8h, #12
        shl     v\first\().8h, v\low\().8h, #6
        shl     v\third\().8h, v\high\().8h, #2
        sri     v\second\().8h, v\low\().8h, #4
.endm

// 64 bytes, into two sets of three registers.
.macro half_block a0, a1, a2, b0, b1, b2
  .if split
        // Even words hold Cb Cr Cb, and odd ones Cr Cb Cr: set a is Cb, and set b is Cr.
        ld4     {v0.8h - v3.8h}, [scratch], #64
        unpack  0, 1, \a0, \b0, \a1
        unpack  2, 3, \b1, \a2, \b2
  .else
        ld2     {v0.8h, v1.8h}, [scratch], #32
        ld2     {v2.8h, v3.8h}, [scratch], #32
        unpack  0, 1, \a0, \a1, \a2
        unpack  2, 3, \b0, \b1, \b2
  .endif
.endm

.macro sand30
        prefetch 128
        mov     scratch, src
        add     src, src, step
        half_block 16, 17, 18, 19, 20, 21
        half_block 22, 23, 24, 25, 26, 27
        first_row
  .if sample_bytes == 2
        finish_words 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27
        st3     {v16.8h - v18.8h}, [to0], #48
    .if split
        st3     {v22.8h - v24.8h}, [to0]
        st3     {v19.8h - v21.8h}, [to1], #48
        st3     {v25.8h - v27.8h}, [to1]
    .else
        st3     {v19.8h - v21.8h}, [to0], #48
        st3     {v22.8h - v24.8h}, [to0], #48
        st3     {v25.8h - v27.8h}, [to0]
    .endif
  .elseif split
        narrow  0, 16, 22,  1, 17, 23,  2, 18, 24,  3, 19, 25,  4, 20, 26,  5, 21, 27
        st3     {v0.16b - v2.16b}, [to0]
        st3     {v3.16b - v5.16b}, [to1]
  .else
        narrow  0, 16, 19,  1, 17, 20,  2, 18, 21,  3, 22, 25,  4, 23, 26,  5, 24, 27
        st3     {v0.16b - v2.16b}, [to0], #48
        st3     {v3.16b - v5.16b}, [to0]
  .endif
.endm

forms_10 sand30, sand30, 96, 1, 1
