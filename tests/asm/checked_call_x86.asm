; SPDX-License-Identifier: BSD-2-Clause
; See tests/asm/kernel_test.cpp.

%include "asm/x86/abi.inc"
LEVEL sse2, 16

%define SAVED rbx, rbp, r12, r13, r14, r15
%define PATTERN 0x5a17c3e90b6d2f00

%macro FILL 1-*
    %assign %%n 0
    %rep %0
        mov     %1, PATTERN + %%n
        %assign %%n %%n + 1
        %rotate 1
    %endrep
%endmacro

%macro COUNT_CHANGED 1-*
    %assign %%n 0
    %rep %0
        mov     rcx, PATTERN + %%n
        xor     rcx, %1
        neg     rcx                     ; carry unless zero
        adc     eax, 0
        %assign %%n %%n + 1
        %rotate 1
    %endrep
%endmacro

FUNCTION checked_call, SAVED
    sub     rsp, 8
    mov     rax, rdi
    mov     rdi, rsi
    mov     rsi, rdx
    FILL    SAVED, rdx, rcx, r8, r9, r10, r11
    call    rax
    xor     eax, eax
    COUNT_CHANGED SAVED
    add     rsp, 8
    RETURN SAVED

FUNCTION spoil_two_registers
    inc     rbx
    inc     r15
    RETURN
