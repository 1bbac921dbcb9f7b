// SPDX-License-Identifier: BSD-2-Clause
// See tests/asm/kernel_test.cpp.

        .section .note.GNU-stack, "", %progbits
        .text

.macro pattern register, n
        mov     \register, #0x5a17
        movk    \register, #\n, lsl #48
.endm

        .global checked_call
        .type   checked_call, %function
checked_call:
        sub     sp, sp, #160
  .irp n, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29
        str     x\n, [sp, #8 * (\n - 19)]
        pattern x\n, \n
  .endr
        str     x30, [sp, #88]
  .irp n, 8, 9, 10, 11, 12, 13, 14, 15
        str     d\n, [sp, #8 * (\n + 4)]
        pattern x9, \n
        fmov    d\n, x9
  .endr

        mov     x9, x0
        mov     x0, x1
        mov     x1, x2
        blr     x9

        mov     x0, #0
  .irp n, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29
        pattern x9, \n
        cmp     x9, x\n
        cinc    x0, x0, ne
        ldr     x\n, [sp, #8 * (\n - 19)]
  .endr
  .irp n, 8, 9, 10, 11, 12, 13, 14, 15
        pattern x9, \n
        fmov    x10, d\n
        cmp     x9, x10
        cinc    x0, x0, ne
        ldr     d\n, [sp, #8 * (\n + 4)]
  .endr
        ldr     x30, [sp, #88]
        add     sp, sp, #160
        ret

        .global spoil_two_registers
        .type   spoil_two_registers, %function
spoil_two_registers:
        add     x28, x28, #1
        movi    v15.16b, #1
        ret
