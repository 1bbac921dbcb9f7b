// SPDX-License-Identifier: BSD-2-Clause
// MediaTek's 10-bit tiles (asm/mt2110.hpp). A block is four rows of two tiles.

#include "asm/aarch64/strip.inc"

constants
by_row_tables:
  .irp r, 0, 4, 8, 12                   // for each row, the byte that has each sample's low bits
    .irp n, 0, 1, 2, 3
        .fill   4, 1, \r + \n
    .endr
  .endr
        .fill   4, 4, 0x00020406        // the shifts that take them to the top of that byte

.macro by_row_setup
        address scratch, by_row_tables
        ld1     {v22.16b - v25.16b}, [scratch], #64
        ld1     {v26.16b}, [scratch]
.endm

// Each word is a sample's high byte, over a byte that starts with its low bits.
.macro convert_row r, table
        ldr     q4, [src, #16 + 16 * \r]
        ldr     q5, [x13, #16 + 16 * \r]
  .if by_column
        shl     v6.16b, v16.16b, #6 - 2 * \r
        shl     v7.16b, v17.16b, #6 - 2 * \r
  .else
        tbl     v6.16b, {v16.16b}, v\table\().16b
        tbl     v7.16b, {v17.16b}, v\table\().16b
        ushl    v6.16b, v6.16b, v26.16b
        ushl    v7.16b, v7.16b, v26.16b
  .endif
  .if sample_bytes == 1
        // Rounding adds the upper of the two low bits to the high byte.
        ushr    v6.16b, v6.16b, #7
        ushr    v7.16b, v7.16b, #7
        uqadd   v0.16b, v4.16b, v6.16b
        uqadd   v1.16b, v5.16b, v7.16b
        put8    0, 1
  .else
        zip1    v0.16b, v6.16b, v4.16b
        zip2    v1.16b, v6.16b, v4.16b
        zip1    v2.16b, v7.16b, v5.16b
        zip2    v3.16b, v7.16b, v5.16b
        put10   0, 1, 2, 3
  .endif
.endm

.macro mt2110
        add     x13, src, step          // the second tile
        prefetch 80
        prefetch 80, x13
        ldr     q16, [src]
        ldr     q17, [x13]
        first_row
        convert_row 0, 22
        next_row
        convert_row 1, 23
        next_row
        convert_row 2, 24
        next_row
        convert_row 3, 25
        add     src, x13, step
.endm

.set by_column, 1
forms_10 mt2110t, mt2110, 32, 4, 1
.set by_column, 0
forms_10 mt2110r, mt2110, 32, 4, 1, by_row_setup
