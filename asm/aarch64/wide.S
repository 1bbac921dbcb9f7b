// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles 32 and 64 bytes wide (asm/wide.hpp). A block is 64 bytes wide.

#include "asm/aarch64/strip.inc"

.macro put_block
        first_row
        put8    0, 1
        put8    2, 3, 32
.endm

.macro tile32
        prefetch_onwards 64
        ld1     {v0.16b, v1.16b}, [src], step
        ld1     {v2.16b, v3.16b}, [src], step
        put_block
.endm

.macro tile64
        prefetch_onwards 64
        ld1     {v0.16b - v3.16b}, [src], step
        put_block
.endm

forms_8 tile32, tile32, 64, 1, 0
forms_8 tile64, tile64, 64, 1, 0
