// SPDX-License-Identifier: BSD-2-Clause
// Where the cells of a block of 64 bytes by four rows lie (asm/cells.hpp), for both directions.

// Loads (vld1.8) or stores (vst1.8) cell n of row r. A row's cells must come in order.
.macro move_cell op, q, n, r
  .if cell_order == GOB
        add     from, src, #(\r & 1) * 16 + (\n & 1) * 32 + \r / 2 * 64 + \n / 2 * 256
        \op     {\q}, [from]
  .elseif cell_order == INTEL4
        add     from, src, #16 * \r + 64 * \n
        \op     {\q}, [from]
  .else
    .if \n == 0
        add     from, src, #16 * \r
    .endif
        \op     {\q}, [from], step
  .endif
.endm

.macro move_row op, r
        move_cell \op, q8, 0, \r
        move_cell \op, q9, 1, \r
        move_cell \op, q10, 2, \r
        move_cell \op, q11, 3, \r
.endm

.macro next_cells
  .if cell_order == TILE16
        add     src, src, step, lsl #2
  .else
        add     src, src, step
  .endif
  .if cell_order == INTEL4
        ldr     scratch, [strip, #STRIP_TILE_STEP]
        sub     step, scratch, step     // by turns to a tile's right half, and to the next
  .endif
.endm
