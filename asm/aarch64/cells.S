// SPDX-License-Identifier: BSD-2-Clause
// Tiles made of cells 16 bytes wide (asm/cells.hpp). A block is 64 bytes by four rows.

#include "asm/aarch64/strip.inc"
#include "asm/aarch64/cells.inc"

.macro load_cells
  .if cell_order == GOB
        add     scratch, src, ahead
    .irp offset, 0, 64, 256, 320
        prfm    pldl1keep, [scratch, #\offset]
    .endr
  .else
        prefetch_onwards 256
  .endif
        move_cells ld
.endm

.macro cells8
        load_cells
        put_four_rows
.endm

.macro cells10
        load_cells
        put_four_rows10
.endm

forms_8 tile16, cells8, 64, 4, 0
forms_10 p010_tile16, cells10, 32, 4, 0
        .set    cell_order, INTEL4
forms_8 intel4, cells8, 64, 4, 0
forms_10 p010_intel4, cells10, 32, 4, 0
        .set    cell_order, GOB
forms_8 gob, cells8, 64, 4, 1
