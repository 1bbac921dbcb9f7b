; SPDX-License-Identifier: BSD-2-Clause
; 8-bit tiles 32 and 64 bytes wide (asm/wide.hpp). A block is 64 bytes wide, so that a cache
; line of the destination is filled by consecutive stores.

%assign depth 8
%include "asm/x86/strip.inc"

%macro PUT_BLOCK 1 ; row
    %if mmsize == 64
        PUT_ROW_AVX512 %1
    %else
        PUT8    m0, m1, %1, 0
    %endif
    %if mmsize == 16
        PUT8    m2, m3, %1, 32
    %endif
%endmacro

%macro TILE32 0
    PREFETCH_ONWARDS 64
    %if mmsize == 64
        vmovdqu ymm0, [src]
        vinserti64x4 m0, m0, [src + step], 1
    %elif mmsize == 32
        movu    m0, [src]
        movu    m1, [src + step]
    %else
        movu    m0, [src]
        movu    m1, [src + 16]
        movu    m2, [src + step]
        movu    m3, [src + step + 16]
    %endif
    lea     src, [src + step * 2]
    PUT_BLOCK 0
%endmacro

%macro TILE64 0
    PREFETCH_ONWARDS 64
    %assign n 0
    %rep 64 / mmsize
        movu    m%[n], [src + mmsize * n]
        %assign n n + 1
    %endrep
    add     src, step
    PUT_BLOCK 0
%endmacro

EACH_LEVEL sse2, FORMS_8 tile32, TILE32, 64, 1, 0
EACH_LEVEL sse2, FORMS_8 tile64, TILE64, 64, 1, 0
; With 64-byte tiles, AVX-512 measured no faster.
AVX512_LEVEL FORMS_8 tile32, TILE32, 64, 1, 0
