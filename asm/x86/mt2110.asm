; SPDX-License-Identifier: BSD-2-Clause
; MediaTek's 10-bit tiles (asm/mt2110.hpp). A block is four rows of two tiles.

%assign depth 10
%include "asm/x86/strip.inc"

RODATA
; R: copies the byte with a sample's low bits to its word, for each of the four rows.
spread:
%assign s 0
%rep 64
    db s / 4, 0x80
    %assign s s + 1
%endrep
multipliers:    times 4 dw 1 << 14, 1 << 12, 1 << 10, 1 << 8
zeros:          times 16 db 0

%macro LOAD_AS_WORDS 2 ; register, address
    %if mmsize == 16
        movq    %1, [%2]
        punpcklbw %1, [zeros]
    %else
        vpmovzxbw %1, [%2]
    %endif
%endmacro

; Leaves a row's samples in register %1, from sample %4 of the tile on.
%macro SAMPLES 4 ; register, tile, row, first sample
    %if by_column
        LOAD_AS_WORDS m2, %2 + %4
        OP psllw, m2, m2, 14 - 2 * %3
    %else
        %if mmsize == 16
            movu    m2, [%2]
        %else
            vbroadcasti128 m2, [%2]
        %endif
        OP pshufb, m2, m2, [spread + 2 * (16 * %3 + %4)]
        OP pmullw, m2, m2, [multipliers]
    %endif
    LOAD_AS_WORDS %1, %2 + 16 + 16 * %3 + %4
    OP psrlw, m2, m2, 14
    OP psllw, %1, %1, 2
    OP por,   %1, %1, m2
%endmacro

%macro MT2110 0
    lea     scratch, [src + step]
    PREFETCH 80
    prefetcht0 [scratch + ahead]
    prefetcht0 [scratch + ahead + 64]
    %assign r 0
    %rep 4
        SAMPLES m0, src, r, 0
        %if mmsize == 16
            SAMPLES m1, src, r, 8
            PUT10   m0, m1, r, 0
            SAMPLES m0, scratch, r, 0
        %endif
        SAMPLES m1, scratch, r, 16 - mmsize / 2
        PUT10   m0, m1, r, 32 - mmsize
        %assign r r + 1
    %endrep
    lea     src, [scratch + step]
%endmacro

%assign by_column 1
EACH_LEVEL ssse3, FORMS_10 mt2110t, MT2110, 32, 4, 1
%assign by_column 0
EACH_LEVEL ssse3, FORMS_10 mt2110r, MT2110, 32, 4, 1
