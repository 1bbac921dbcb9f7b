// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles 32 and 64 bytes wide (asm/wide.hpp). A block is 64 bytes wide.

#include "asm/arm/strip.inc"

.macro put_block
        target  0
        put8    q8, q9
        put8    q10, q11
.endm

.macro tile32
        prefetch_onwards
        vld1.8  {q8, q9}, [src], step
        vld1.8  {q10, q11}, [src], step
        put_block
.endm

.macro tile64
        prefetch_onwards
        add     from, src, #32
        vld1.8  {q8, q9}, [src], step
        vld1.8  {q10, q11}, [from]
        put_block
.endm

forms_8 tile32, tile32, 64, 1, 0
forms_8 tile64, tile64, 64, 1, 0
