// SPDX-License-Identifier: BSD-2-Clause
// Samples in 16-bit words (asm/p010.hpp).

#include "asm/aarch64/strip.inc"

// A tile's row is one 64-bit element, so ld4 gives each row of two tiles its own register.
.macro tiles
        prefetch 256
        ld4     {v0.2d - v3.2d}, [src], #64
        ld4     {v4.2d - v7.2d}, [src], #64
        ld4     {v16.2d - v19.2d}, [src], #64
        ld4     {v20.2d - v23.2d}, [src], #64
        put_four_rows10
.endm

.macro rows shift=0
        prefetch 64
        ld1     {v0.16b - v3.16b}, [src], #64
  .if \shift
        shl     v0.8h, v0.8h, #\shift
        shl     v1.8h, v1.8h, #\shift
        shl     v2.8h, v2.8h, #\shift
        shl     v3.8h, v3.8h, #\shift
  .endif
        first_row
        put10   0, 1, 2, 3
.endm

.macro low_rows
        rows    6
.endm

forms_10 p010_4x4, tiles, 32, 4, 1
forms_10 p010_rows, rows, 32, 1, 1
forms_10 le16_rows, low_rows, 32, 1, 1
