// SPDX-License-Identifier: BSD-2-Clause
// MediaTek's 10-bit tiles (asm/mt2110.hpp). A block is four rows of two tiles.

#include "asm/arm/strip.inc"

constants
by_row_tables:
  .irp n, 0, 1, 2, 3, 4, 5, 6, 7        // for two rows, the byte that has each sample's low bits
        .fill   4, 1, \n
  .endr
        .fill   4, 4, 0x00020406        // the shifts that take them to the top of that byte

.macro by_row_setup
        address scratch, by_row_tables
        vld1.8  {q12, q13}, [scratch]!
        vld1.8  {q14}, [scratch]
.endm

// R: each of two rows has its low bits in half of `first` for one tile, and of `second`.
.macro spread first, second, left_table, right_table
        vtbl.8  d16, {\first}, \left_table
        vtbl.8  d17, {\first}, \right_table
        vtbl.8  d20, {\second}, \left_table
        vtbl.8  d21, {\second}, \right_table
        vshl.u8 q8, q8, q14
        vshl.u8 q10, q10, q14
.endm

// Each word is a sample's high byte, over a byte that starts with its low bits.
.macro convert_row r, spread_arguments:vararg
        vld1.8  {q9}, [from]!
        vld1.8  {q11}, [scratch]!
  .if by_column
        vshl.i8 q8, q0, #6 - 2 * \r
        vshl.i8 q10, q1, #6 - 2 * \r
  .else
        spread  \spread_arguments
  .endif
        target  \r
  .if sample_bytes == 1
        // Rounding adds the upper of the two low bits to the high byte.
        vshr.u8 q8, q8, #7
        vshr.u8 q10, q10, #7
        vqadd.u8 q8, q8, q9
        vqadd.u8 q9, q10, q11
        put8    q8, q9
  .else
        vzip.8  q8, q9
        vzip.8  q10, q11
        put10
  .endif
.endm

.macro mt2110
        add     from, src, step
        prefetch 80
        prefetch 80, from
        mov     scratch, from           // the second tile
        mov     from, src
        add     src, scratch, step
        vld1.8  {q0}, [from]!
        vld1.8  {q1}, [scratch]!
        convert_row 0, d0, d2, d24, d25
        convert_row 1, d0, d2, d26, d27
        convert_row 2, d1, d3, d24, d25
        convert_row 3, d1, d3, d26, d27
.endm

.set by_column, 1
forms_10 mt2110t, mt2110, 32, 4, 1
.set by_column, 0
forms_10 mt2110r, mt2110, 32, 4, 1, by_row_setup
