// SPDX-License-Identifier: BSD-2-Clause
// See tests/asm/kernel_test.cpp.

        .section .note.GNU-stack, "", %progbits
        .syntax unified
        .arch   armv7-a
        .fpu    vfpv3-d16
        .arm
        .text

.macro pattern register, n
        movw    \register, #0x5a17
        movt    \register, #\n
.endm

        .global checked_call
        .type   checked_call, %function
checked_call:
        push    {r3 - r11, lr}
        vpush   {d8 - d15}
  .irp n, 4, 5, 6, 7, 8, 9, 10, 11
        pattern r\n, \n
  .endr
  .irp n, 8, 9, 10, 11, 12, 13, 14, 15
        pattern r3, \n
        vmov    d\n, r3, r3
  .endr

        mov     r3, r0
        mov     r0, r1
        mov     r1, r2
        blx     r3

        mov     r0, #0
  .irp n, 4, 5, 6, 7, 8, 9, 10, 11
        pattern r1, \n
        cmp     r1, r\n
        addne   r0, r0, #1
  .endr
  .irp n, 8, 9, 10, 11, 12, 13, 14, 15
        pattern r1, \n
        vmov    r2, r3, d\n
        cmp     r1, r2
        cmpeq   r1, r3
        addne   r0, r0, #1
  .endr
        vpop    {d8 - d15}
        pop     {r3 - r11, pc}

        .global spoil_two_registers
        .type   spoil_two_registers, %function
spoil_two_registers:
        add     r11, r11, #1
        vmov    d15, r11, r11
        bx      lr
