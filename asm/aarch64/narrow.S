// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles 4 and 8 bytes wide (asm/narrow.hpp).

#include "asm/aarch64/strip.inc"

// A tile's row is one 32-bit element, so ld4 gives each row of four tiles its own register.
.macro tile4
        prefetch 256
        ld4     {v0.4s - v3.4s}, [src], #64
        ld4     {v4.4s - v7.4s}, [src], #64
        ld4     {v16.4s - v19.4s}, [src], #64
        ld4     {v20.4s - v23.4s}, [src], #64
        put_four_rows
.endm

.macro tile8
        prefetch 64
        load_tiles 0, 1, 2, 3
        prefetch 64
        load_tiles 4, 5, 6, 7
        part_rows 0, 1, 16
        part_rows 2, 3, 17
        part_rows 4, 5, 18
        part_rows 6, 7, 19
        first_row
        put8    0, 2
        put8    4, 6, 32
        next_row
        put8    16, 17
        put8    18, 19, 32
.endm

forms_8 tile4, tile4, 64, 4, 1
forms_8 tile8, tile8, 64, 2, 4
