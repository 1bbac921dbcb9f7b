; SPDX-License-Identifier: BSD-2-Clause
; 8-bit tiles 16, 32 and 64 bytes wide (asm/wide.hpp). A block is 64 bytes of one row, so that
; a cache line of the destination is filled by consecutive stores.

%assign depth 8
%include "asm/x86/strip.inc"

%macro PUT_BLOCK 0
    PUT8    m0, m1, 0, 0
    %if mmsize == 16
        PUT8    m2, m3, 0, 32
    %endif
%endmacro

%macro TILE16 0
    PREFETCH 64
    %if mmsize == 16
        movu    m0, [src]
        movu    m1, [src + step]
        movu    m2, [src + step * 2]
        movu    m3, [src + step3]
    %else
        LOAD_LANES 0, src, src + step
        LOAD_LANES 1, src + step * 2, src + step3
    %endif
    lea     src, [src + step * 4]
    PUT_BLOCK
%endmacro

%macro TILE32 0
    PREFETCH 64
    movu    m0, [src]
    %if mmsize == 16
        movu    m1, [src + 16]
        movu    m2, [src + step]
        movu    m3, [src + step + 16]
    %else
        movu    m1, [src + step]
    %endif
    lea     src, [src + step * 2]
    PUT_BLOCK
%endmacro

%macro TILE64 0
    PREFETCH 64
    movu    m0, [src]
    movu    m1, [src + mmsize]
    %if mmsize == 16
        movu    m2, [src + 32]
        movu    m3, [src + 48]
    %endif
    add     src, step
    PUT_BLOCK
%endmacro

EACH_LEVEL sse2, FORMS_8 tile16, TILE16, 64, 1, 4
EACH_LEVEL sse2, FORMS_8 tile32, TILE32, 64, 1, 2
EACH_LEVEL sse2, FORMS_8 tile64, TILE64, 64, 1, 1
