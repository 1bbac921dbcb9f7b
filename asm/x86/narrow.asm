; SPDX-License-Identifier: BSD-2-Clause
; 8-bit tiles 4 and 8 bytes wide (asm/narrow.hpp).

%assign depth 8
%include "asm/x86/strip.inc"

; Loads mmsize / 4 tiles from offset %5, and leaves their rows 0 to 3 in registers %1 to %4.
; Below, a to d are the tiles in a lane, and digits are their rows.
%macro TRANSPOSE_TILES 5
    LOAD_LANES %1, src + %5,      src + %5 + 64     ; a0 a1 a2 a3
    LOAD_LANES 8,  src + %5 + 16, src + %5 + 80     ; b0 b1 b2 b3
    LOAD_LANES 9,  src + %5 + 32, src + %5 + 96
    LOAD_LANES 10, src + %5 + 48, src + %5 + 112
    OP punpckhdq, m%3, m%1, m8                      ; a2 b2 a3 b3
    OP punpckldq, m%1, m%1, m8                      ; a0 b0 a1 b1
    OP punpckhdq, m8, m9, m10                       ; c2 d2 c3 d3
    OP punpckldq, m9, m9, m10                       ; c0 d0 c1 d1
    PART_ROWS m%1, m9, m%2                          ; a0 b0 c0 d0, a1 b1 c1 d1
    PART_ROWS m%3, m8, m%4
%endmacro

%macro TILE4 0
    PREFETCH 256
    %assign x 0
    %rep 32 / mmsize
        TRANSPOSE_TILES 0, 1, 2, 3, 4 * x
        TRANSPOSE_TILES 4, 5, 6, 7, 4 * (x + mmsize)
        PUT8    m0, m4, 0, x
        PUT8    m1, m5, 1, x
        PUT8    m2, m6, 2, x
        PUT8    m3, m7, 3, x
        %assign x x + 2 * mmsize
    %endrep
    add     src, 256
%endmacro

; Loads two rows of four tiles into registers %1 and %2 (and %3 and %4 without AVX2).
%macro FOUR_TILES 2-4
    PREFETCH 64
    %if mmsize == 16
        movu    m%1, [src]
        movu    m8, [src + step]
        movu    m%3, [src + step * 2]
        movu    m9, [src + step3]
        PART_ROWS m%3, m9, m%4
    %else
        LOAD_LANES %1, src, src + step * 2
        LOAD_LANES 8, src + step, src + step3
    %endif
    PART_ROWS m%1, m8, m%2
    lea     src, [src + step * 4]
%endmacro

%macro TILE8 0
    %assign x 0
    %rep 32 / mmsize
        %if mmsize == 16
            FOUR_TILES 0, 1, 2, 3
        %else
            FOUR_TILES 0, 1
            FOUR_TILES 2, 3
        %endif
        PUT8    m0, m2, 0, x
        PUT8    m1, m3, 1, x
        %assign x x + 2 * mmsize
    %endrep
%endmacro

EACH_LEVEL sse2, FORMS_8 tile4, TILE4, 64, 4, 1
EACH_LEVEL sse2, FORMS_8 tile8, TILE8, 64, 2, 4
