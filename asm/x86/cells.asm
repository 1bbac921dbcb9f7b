; SPDX-License-Identifier: BSD-2-Clause
; Tiles made of cells 16 bytes wide (asm/cells.hpp). A block is 64 bytes by four rows.

%assign depth 8
%include "asm/x86/strip.inc"
%include "asm/x86/cells.inc"

; Cells a to d, from row %1 on.
%macro LOAD_CELLS 1
    %assign n 0
    %rep 4
        movu    m%[n], [src + cell(n, %1)]
        %if depth == 10
            OP psrlw, m%[n], m%[n], 6
        %endif
        %assign n n + 1
    %endrep
%endmacro

%macro PUT_CELLS 4 ; register, register, row, first byte
    %if depth == 10
        PUT10   %1, %2, %3, %4 / 2
    %else
        PUT8    %1, %2, %3, %4
    %endif
%endmacro

%macro ROW_PAIR 1 ; first row
    LOAD_CELLS %1                               ; a0 a1, b0 b1, c0 c1, d0 d1
    vperm2i128 m4, m0, m1, 0x20                 ; a0 b0
    vperm2i128 m5, m2, m3, 0x20                 ; c0 d0
    vperm2i128 m6, m0, m1, 0x31
    vperm2i128 m7, m2, m3, 0x31
    PUT_CELLS m4, m5, %1, 0
    PUT_CELLS m6, m7, %1 + 1, 0
%endmacro

; Fewer and wider loads let more lines be in flight, which is what AVX-512 gains.
%macro CELLS 0
    %ifidn order, gob
        prefetcht0 [src + ahead + cell(0, 0)]
        prefetcht0 [src + ahead + cell(0, 2)]
        prefetcht0 [src + ahead + cell(2, 0)]
        prefetcht0 [src + ahead + cell(2, 2)]
    %else
        PREFETCH_ONWARDS 256
    %endif
    %if mmsize == 16
        %assign r 0
        %rep 4
            LOAD_CELLS r
            PUT_CELLS m0, m1, r, 0
            PUT_CELLS m2, m3, r, 32
            %assign r r + 1
        %endrep
    %elif mmsize == 32
        ROW_PAIR 0
        ROW_PAIR 2
    %else
        LOAD_CELLS 0                            ; a0 a1 a2 a3, b0 b1 b2 b3, ...
        vshufi64x2 m4, m0, m1, 0x44             ; a0 a1 b0 b1
        vshufi64x2 m5, m0, m1, 0xee             ; a2 a3 b2 b3
        vshufi64x2 m6, m2, m3, 0x44
        vshufi64x2 m7, m2, m3, 0xee
        vshufi64x2 m0, m4, m6, 0x88             ; a0 b0 c0 d0
        vshufi64x2 m1, m4, m6, 0xdd
        vshufi64x2 m2, m5, m7, 0x88
        vshufi64x2 m3, m5, m7, 0xdd
        PUT_ROW_AVX512 0
        PUT_ROW_AVX512 1
        PUT_ROW_AVX512 2
        PUT_ROW_AVX512 3
    %endif
    NEXT_CELLS
%endmacro

CELL_ORDER tile16, 8
EACH_LEVEL sse2, FORMS_8 tile16, CELLS, 64, 4, 0
AVX512_LEVEL FORMS_8 tile16, CELLS, 64, 4, 0
CELL_ORDER intel4, 8
EACH_LEVEL sse2, FORMS_8 intel4, CELLS, 64, 4, 0
CELL_ORDER gob, 8
EACH_LEVEL sse2, FORMS_8 gob, CELLS, 64, 4, 1

%assign depth 10
CELL_ORDER tile16, 10
EACH_LEVEL ssse3, FORMS_10 p010_tile16, CELLS, 32, 4, 0
CELL_ORDER intel4, 10
EACH_LEVEL ssse3, FORMS_10 p010_intel4, CELLS, 32, 4, 0
