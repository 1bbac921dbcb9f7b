// SPDX-License-Identifier: BSD-2-Clause
// Tiles made of cells 16 bytes wide (asm/cells.hpp). A block is 64 bytes by four rows.

#include "asm/arm/strip.inc"
#include "asm/arm/cells.inc"

.macro load_row r
  .if cell_order == GOB
        add     scratch, src, ahead
        pld     [scratch, #(\r & 1) * 64 + \r / 2 * 256]
  .else
        prefetch_onwards
  .endif
        move_row vld1.8, \r
        target  \r
.endm

.macro cells8
  .irp r, 0, 1, 2, 3
        load_row \r
        put8    q8, q9
        put8    q10, q11
  .endr
        next_cells
.endm

.macro cells10
  .irp r, 0, 1, 2, 3
        load_row \r
        put10
  .endr
        next_cells
.endm

forms_8 tile16, cells8, 64, 4, 0
forms_10 p010_tile16, cells10, 32, 4, 0
        .set    cell_order, INTEL4
forms_8 intel4, cells8, 64, 4, 0
forms_10 p010_intel4, cells10, 32, 4, 0
        .set    cell_order, GOB
forms_8 gob, cells8, 64, 4, 1
