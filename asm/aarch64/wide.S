// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles 16, 32 and 64 bytes wide (asm/wide.hpp). A block is 64 bytes wide.

#include "asm/aarch64/strip.inc"

.macro put_block
        first_row
        put8    0, 1
        put8    2, 3, 32
.endm

// Four rows of a tile are a cache line.
.macro tile16
        prefetch_onwards 256
        ld1     {v0.16b - v3.16b}, [src], step
        ld1     {v4.16b - v7.16b}, [src], step
        ld1     {v16.16b - v19.16b}, [src], step
        ld1     {v20.16b - v23.16b}, [src], step
        put_four_rows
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

forms_8 tile16, tile16, 64, 4, 0
forms_8 tile32, tile32, 64, 1, 0
forms_8 tile64, tile64, 64, 1, 0
