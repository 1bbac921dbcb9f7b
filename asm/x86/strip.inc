; SPDX-License-Identifier: BSD-2-Clause
; The loop that every kernel shares. A family supplies a macro that converts one block: it loads
; from src, hands the samples to PUT8 or PUT10, and moves src to the next block. If it has a macro
; called SETUP, that runs once before; one called START_ROW runs before each row of blocks.

%include "asm/x86/abi.inc"
%include "asm/x86/put.inc"

struc Strip                         ; asm/strip.hpp
    .dst:        resq 2
    .dst_stride: resq 2
    .src:        resq 1
    .tile_step:  resq 1
    .row_step:   resq 1
    .width:      resq 1
    .rows:       resq 1
    .ahead:      resq 1
endstruc

%define strip     rdi
%define src       rsi
%define dst0      rdx
%define dst1      rcx
%define stride0   r8
%define stride1   r9
%define step      r10               ; tile_step
%define step3     r11
%define left      rax               ; samples left in this row
%define row       rbx
%define ahead     rbp               ; what to prefetch; see KERNEL
%define scratch   r12               ; the family's own
%define stride0x3 r13
%define stride1x3 r14
%define strips_end r15
%define SAVED     rbx, rbp, r12, r13, r14, r15

; `phases` says how the block prefetches.
;   0: `ahead` is a pointer, which runs through memory in order while the block's loads jump about.
;      That is a tenth faster than following the loads, where a strip is one piece of memory.
;   1: `ahead` is the distance from the block's own loads.
;   4: the same, for tiles so narrow that four passes over the strip read each cache line. Each
;      pass adds another tile's offset, so that every line is asked for once.
%macro KERNEL 6 ; packing, form, block macro, block samples, block rows, phases
    FUNCTION detile_%1_%2_%[level], SAVED
    PUT_SETUP %2
    %ifmacro SETUP
        SETUP
    %endif
    %assign stages stream && needs_stage(%4, %5)
    %if stages
        mov     rax, rsp
        sub     rsp, stage_bytes + 8
        and     rsp, -64
        mov     [rsp + stage_bytes], rax
    %endif
    mov     strips_end, rsi
.strip:
    prefetcht0 [strip + Strip_size + 64]    ; the pixels have pushed the next ones out of the cache
    prefetcht0 [strip + Strip_size + 128]
    mov     stride0, [strip + Strip.dst_stride]
    %if split
        mov     stride1, [strip + Strip.dst_stride + 8]
    %endif
    %if %5 == 4
        lea     stride0x3, [stride0 * 3]
        %if split
            lea     stride1x3, [stride1 * 3]
        %endif
    %endif
    mov     step, [strip + Strip.tile_step]
    lea     step3, [step * 3]
    %if %6 == 0
        mov     ahead, [strip + Strip.src]
        add     ahead, [strip + Strip.ahead]
    %endif
    xor     ebx, ebx
.row:
    mov     src, [strip + Strip.row_step]
    imul    src, row
    add     src, [strip + Strip.src]
    %ifmacro START_ROW
        START_ROW
    %endif
    mov     dst0, stride0
    imul    dst0, row
    add     dst0, [strip + Strip.dst]
    %if split
        mov     dst1, stride1
        imul    dst1, row
        add     dst1, [strip + Strip.dst + 8]
    %endif
    %if %6 == 4
        mov     ahead, row
        shr     ahead, %5 / 2
        and     ahead, 3
        imul    ahead, step
        add     ahead, [strip + Strip.ahead]
    %elif %6 == 1
        mov     ahead, [strip + Strip.ahead]
    %endif
    mov     left, [strip + Strip.width]
.block:
    %if stages
        %assign staged 1
        %assign stage_offset 0
        %rep line_samples / %4
            %3
            %assign stage_offset stage_offset + form_bytes(%4)
        %endrep
        PUT_STAGE %5
        %assign samples_done line_samples
    %else
        %3
        %assign samples_done %4
    %endif
    add     dst0, form_bytes(samples_done)
    %if split
        add     dst1, form_bytes(samples_done)
    %endif
    sub     left, samples_done
    jg      .block
    add     row, %5
    cmp     row, [strip + Strip.rows]
    jl      .row
    add     strip, Strip_size
    cmp     strip, strips_end
    jne     .strip
    %if stages
        mov     rsp, [rsp + stage_bytes]
    %endif
    RETURN SAVED
%endmacro

; Every form of a packing at the current level. The arguments are KERNEL's, without the form.
%macro FORMS_8 2+
    KERNEL %1, bytes, %2
    KERNEL %1, bytes_split, %2
%endmacro

%macro FORMS_10 2+
    FORMS_8 %1, %2
    KERNEL %1, words, %2
    KERNEL %1, words_split, %2
    KERNEL %1, words_high, %2
%endmacro

; Expands a macro for the baseline, for AVX2, and for AVX2 with non-temporal stores.
%macro EACH_LEVEL 2+ ; baseline, macro and its arguments
    LEVEL %1, 16
    %assign stream 0
    %2
    LEVEL avx2, 32
    %2
    LEVEL avx2_stream, 32
    %assign stream 1
    %2
%endmacro

%macro AVX512_LEVEL 1+
    LEVEL avx512, 64
    %assign stream 0
    %1
    LEVEL avx512_stream, 64
    %assign stream 1
    %1
%endmacro

; Asks for the %1 bytes of the next strip that match this block.
%macro PREFETCH 1
    %assign %%offset 0
    %rep (%1 + 63) / 64
        prefetcht0 [src + ahead + %%offset]
        %assign %%offset %%offset + 64
    %endrep
%endmacro

; The same when `ahead` is a pointer.
%macro PREFETCH_ONWARDS 1
    %assign %%offset 0
    %rep %1 / 64
        prefetcht0 [ahead + %%offset]
        %assign %%offset %%offset + 64
    %endrep
    add     ahead, %1
%endmacro
