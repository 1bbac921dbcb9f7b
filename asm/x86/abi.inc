; SPDX-License-Identifier: BSD-2-Clause
; The System V calling convention on ELF, and one spelling for every vector width.

bits 64
default rel

section .note.GNU-stack noalloc noexec nowrite progbits

; Says that this object suits indirect branch tracking and shadow stacks. One object without the
; note turns both off for the whole library.
section .note.gnu.property alloc noexec nowrite note align=8
    dd 4, 16, 5                     ; name size, descriptor size, NT_GNU_PROPERTY_TYPE_0
    db "GNU", 0
    dd 0xc0000002, 4, 3, 0          ; GNU_PROPERTY_X86_FEATURE_1_AND = IBT | SHSTK

%macro RODATA 0
    section .rodata align=64
%endmacro

; Sets the suffix of the functions that follow, and the bytes in each of m0 to m15.
; xm0 to xm15 are their low lanes.
%macro LEVEL 2 ; suffix, mmsize
    %xdefine level %1
    %assign mmsize %2
    %assign lanes mmsize / 16
    %assign %%n 0
    %rep 16
        %xdefine xm%[%%n] xmm%[%%n]
        %if mmsize == 16
            %xdefine m%[%%n] xmm%[%%n]
        %elif mmsize == 32
            %xdefine m%[%%n] ymm%[%%n]
        %else
            %xdefine m%[%%n] zmm%[%%n]
        %endif
        %assign %%n %%n + 1
    %endrep
    %if mmsize == 16
        %define movu movdqu
    %elif mmsize == 32
        %define movu vmovdqu
    %else
        %define movu vmovdqu64
    %endif
%endmacro

; A three-operand instruction. Without AVX, the last operand must not be the first.
%macro OP 4 ; instruction, destination, source, source
    %if mmsize > 16
        v%1 %2, %3, %4
    %else
        %ifnidn %2, %3
            movdqa %2, %3
        %endif
        %1 %2, %4
    %endif
%endmacro

; Fills register number %1 a lane at a time. With one lane, the second address is ignored.
%macro LOAD_LANES 3
    %if mmsize == 16
        movdqu xm%1, [%2]
    %else
        vmovdqu xm%1, [%2]
        vinserti128 m%1, m%1, [%3], 1
    %endif
%endmacro

; Starts a function that the library does not export, and saves the callee-saved registers named.
%macro FUNCTION 1-*
    section .text
    align 32
    %xdefine function_name %1
    global %1:function hidden (%1.end - %1)
%1:
    endbr64
    %rep %0 - 1
        %rotate 1
        push %1
    %endrep
%endmacro

; Takes the registers that FUNCTION took, in the same order.
%macro RETURN 0-*
    %rep %0
        %rotate -1
        pop %1
    %endrep
    %if mmsize > 16
        vzeroupper
    %endif
    ret
.end:
%endmacro
