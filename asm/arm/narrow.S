// SPDX-License-Identifier: BSD-2-Clause
// 8-bit tiles 4 and 8 bytes wide (asm/narrow.hpp).

#include "asm/arm/strip.inc"

// A tile's row is one 32-bit element, so vld4 gives each row of two tiles its own d register.
.macro eight_tiles x
        vld4.32 {d0, d2, d4, d6}, [src]!
        vld4.32 {d1, d3, d5, d7}, [src]!        // q0 to q3: rows 0 to 3 of four tiles
        vld4.32 {d16, d18, d20, d22}, [src]!
        vld4.32 {d17, d19, d21, d23}, [src]!    // q8 to q11: of the next four
        vswp    q1, q8
        vswp    q3, q10
        target  0, \x
        put8    q0, q1
        target  1, \x
        put8    q8, q9
        target  2, \x
        put8    q2, q3
        target  3, \x
        put8    q10, q11
.endm

.macro tile4
        prefetch 256
        eight_tiles 0
        eight_tiles 32
.endm

// A tile's row is one d register.
.macro tile8_row r, pointer
  .irp n, 16, 17, 18, 19, 20, 21, 22, 23
    .if \r == 0 && \n % 4 == 0
        prefetch 64
    .endif
        vld1.8  {d\n}, [\pointer], step
  .endr
        target  \r
        put8    q8, q9
        put8    q10, q11
.endm

.macro tile8
        add     from, src, #8
        tile8_row 0, src
        tile8_row 1, from
.endm

forms_8 tile4, tile4, 64, 4, 1
forms_8 tile8, tile8, 64, 2, 4
