// SPDX-License-Identifier: BSD-2-Clause
// Where the cells of a block of 64 bytes by four rows lie (asm/cells.hpp), for both directions.

// Loads (ld) or stores (st) a block, and moves src to the next. Row r is in the registers r after
// v0, v4, v16 and v20.
.macro move_cells op
  .if cell_order == TILE16
        \op\()1 {v0.16b - v3.16b}, [src], step
        \op\()1 {v4.16b - v7.16b}, [src], step
        \op\()1 {v16.16b - v19.16b}, [src], step
        \op\()1 {v20.16b - v23.16b}, [src], step
  .elseif cell_order == INTEL4
        \op\()p q0, q1, [src]
        \op\()p q2, q3, [src, #32]
        \op\()p q4, q5, [src, #64]
        \op\()p q6, q7, [src, #96]
        \op\()p q16, q17, [src, #128]
        \op\()p q18, q19, [src, #160]
        \op\()p q20, q21, [src, #192]
        \op\()p q22, q23, [src, #224]
        add     src, src, step
        ldr     scratch, [strip, #STRIP_TILE_STEP]
        sub     step, scratch, step     // by turns to a tile's right half, and to the next
  .else
        \op\()p q0, q1, [src]
        \op\()p q4, q5, [src, #32]
        \op\()p q2, q3, [src, #64]
        \op\()p q6, q7, [src, #96]
        \op\()p q16, q17, [src, #256]
        \op\()p q20, q21, [src, #288]
        \op\()p q18, q19, [src, #320]
        \op\()p q22, q23, [src, #352]
        add     src, src, step
  .endif
.endm
