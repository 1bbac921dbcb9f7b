// SPDX-License-Identifier: BSD-2-Clause
// The forms of asm/strip.hpp, for both Arm architectures.

// Sets `split`, `sample_bytes` and `top_bits`.
.macro describe_form form
        .set    split, 0
        .set    sample_bytes, 2
        .set    top_bits, 0
  .irp name, bytes_split, words_split
    .ifc \form, \name
        .set    split, 1
    .endif
  .endr
  .irp name, bytes, bytes_split
    .ifc \form, \name
        .set    sample_bytes, 1
    .endif
  .endr
  .ifc \form, words_high
        .set    top_bits, 1
  .endif
.endm

// The order of the cells (asm/cells.hpp) in the kernels that follow. In a swizzled tile, the lower
// four of eight rows start half as far on as row_step says.
#define TILE16 0
#define INTEL4 1
#define GOB    2
        .set    cell_order, TILE16

.macro no_setup
.endm

// Every form of a packing. `block` converts `samples` by `rows`; `setup` runs once before it.
.macro forms_8 packing, block, samples, rows, phases, setup=no_setup
        kernel  \packing, bytes, \block, \samples, \rows, \phases, \setup
        kernel  \packing, bytes_split, \block, \samples, \rows, \phases, \setup
.endm

.macro forms_10 packing, block, samples, rows, phases, setup=no_setup
        forms_8 \packing, \block, \samples, \rows, \phases, \setup
        kernel  \packing, words, \block, \samples, \rows, \phases, \setup
        kernel  \packing, words_split, \block, \samples, \rows, \phases, \setup
        kernel  \packing, words_high, \block, \samples, \rows, \phases, \setup
.endm

.macro constants
        .section .rodata
        .balign 16
.endm
