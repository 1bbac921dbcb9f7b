; SPDX-License-Identifier: BSD-2-Clause
; From a picture to tiles. The loop is the one of strip.inc, on a WriteStrip: a block takes its
; samples from dst0 and dst1 with GET8 or GET10, stores them at `tiles`, and moves that on.

%assign depth 8                     ; for PUT_SETUP, whose constants are not used here
%include "asm/x86/strip.inc"
%include "asm/x86/get.inc"
%include "asm/x86/cells.inc"

%define tiles src
%define needs_stage(samples, rows) 0 ; a block fills whole lines of the tiles

; A shuffle that gives word %2 of each dword, or both if that is 2, its sample of SAND's three.
; The dwords start at sample %1 of the register, and samples that it lacks become zero.
%macro SAND_SHUFFLE 2
    %rep 2
        %assign i 0
        %rep 8
            %assign s %1 + i / 2 * 3 + (%2 == 2 ? i % 2 : 2)
            %if s < 0 || s > 7 || (%2 != 2 && i % 2 != %2)
                db -1, -1
            %else
                db 2 * s, 2 * s + 1
            %endif
            %assign i i + 1
        %endrep
    %endrep
%endmacro

RODATA
sand_shuffles:
%assign n 0
%rep 4                              ; 12 samples from registers 0 and 1, and 12 from 1 and 2
    SAND_SHUFFLE n / 2 * 4 - n % 2 * 8, 2
    SAND_SHUFFLE n / 2 * 4 - n % 2 * 8, 1
    %assign n n + 1
%endrep
sand_pairs:     times 8 dw 1, 1024
; Two samples make 20 bits. Every other such pair is moved up by 4, to start in mid byte.
le_pairs:       times 4 dw 1, 1024, 16, 16384
le_even:        times 2 db 0, 1, 2, -1, -1, 8, 9, 10, -1, -1, -1, -1, -1, -1, -1, -1
le_odd:         times 2 db -1, -1, 4, 5, 6, -1, -1, 12, 13, 14, -1, -1, -1, -1, -1, -1

%macro SETUP 0
    GET_SETUP
%endmacro

%macro STORE_TILES 2 ; address, register
    %if stream
        vmovntdq [%1], %2
    %else
        movu    [%1], %2
    %endif
%endmacro

%macro GET_CELLS 3 ; register, row, first byte
    %if cell_depth == 8
        GET8    %1, %2, %3
    %else
        GET10   %1, %2, %3 / 2
        OP psllw, %1, %1, 6
    %endif
%endmacro

; Consecutive stores fill each cache line.
%macro CELLS 0
    PREFETCH_PICTURE (cell_depth == 8 ? 64 : 32), 4
    %assign n 0
    %rep 4 / lanes
        GET_CELLS m0, 0, 16 * n                 ; a0 b0
        GET_CELLS m1, 1, 16 * n                 ; a1 b1
        GET_CELLS m2, 2, 16 * n
        GET_CELLS m3, 3, 16 * n
        %if mmsize == 16
            STORE_TILES tiles + cell(n, 0), m0
            STORE_TILES tiles + cell(n, 1), m1
            STORE_TILES tiles + cell(n, 2), m2
            STORE_TILES tiles + cell(n, 3), m3
        %else
            vinserti128 m4, m0, xm1, 1          ; a0 a1
            vinserti128 m5, m2, xm3, 1
            vperm2i128 m0, m0, m1, 0x31         ; b0 b1
            vperm2i128 m2, m2, m3, 0x31
            STORE_TILES tiles + cell(n, 0), m4
            %ifidn order, gob
                STORE_TILES tiles + cell(n + 1, 0), m0
                STORE_TILES tiles + cell(n, 2), m5
            %else
                STORE_TILES tiles + cell(n, 2), m5
                STORE_TILES tiles + cell(n + 1, 0), m0
            %endif
            STORE_TILES tiles + cell(n + 1, 2), m2
        %endif
        %assign n n + lanes
    %endrep
    NEXT_CELLS
%endmacro

%macro TILE64 0
    PREFETCH_PICTURE 64, 1
    %assign x 0
    %rep 64 / mmsize
        GET8    m0, 0, x
        STORE_TILES tiles + x, m0
        %assign x x + mmsize
    %endrep
    add     tiles, step
%endmacro

; In each lane, four dwords from twelve of the samples in two registers. Spoils m6 and m7.
%macro SAND_DWORDS 4 ; result, register, register, shuffles
    OP pshufb,  %1, %2, [%4]
    OP pshufb,  m6, %2, [%4 + 32]
    OP pshufb,  m7, %3, [%4 + 64]
    OP por,     %1, %1, m7
    OP pshufb,  m7, %3, [%4 + 96]
    OP por,     m6, m6, m7
    OP pmaddwd, %1, %1, [sand_pairs]
    OP psllw,   m6, m6, 4
    OP por,     %1, %1, m6
%endmacro

; A lane of three registers holds 24 consecutive samples, and makes 32 bytes.
%macro SAND30 0
    PREFETCH_PICTURE 96, 1
    %assign x 0
    %rep 4 / lanes
        %if mmsize == 16
            GET10   m0, 0, x
            GET10   m1, 0, x + 8
            GET10   m2, 0, x + 16
        %else
            GET10   m3, 0, x                    ; by eights: 0 1
            GET10   m4, 0, x + 16               ; 2 3
            GET10   m5, 0, x + 32               ; 4 5
            vpblendd m0, m3, m4, 0xf0           ; 0 3
            vperm2i128 m1, m3, m5, 0x21         ; 1 4
            vpblendd m2, m4, m5, 0xf0           ; 2 5
        %endif
        SAND_DWORDS m3, m0, m1, sand_shuffles
        SAND_DWORDS m4, m1, m2, sand_shuffles + 128
        %if mmsize == 32
            vinserti128 m0, m3, xm4, 1
            vperm2i128 m4, m3, m4, 0x31
            STORE_TILES tiles + x / 3 * 4, m0
        %else
            STORE_TILES tiles + x / 3 * 4, m3
        %endif
        STORE_TILES tiles + x / 3 * 4 + mmsize, m4
        %assign x x + 24 * lanes
    %endrep
    add     tiles, step
%endmacro

; A lane makes ten bytes. Each store covers the zeros after the one before, and the last is exact.
%macro LE10_ROWS 0
    PREFETCH_PICTURE 32, 1
    %assign x 0
    %rep 4 / lanes
        GET10   m0, 0, x
        OP pmaddwd, m0, m0, [le_pairs]
        OP pshufb,  m1, m0, [le_odd]
        OP pshufb,  m0, m0, [le_even]
        OP por,     m0, m0, m1
        %if mmsize == 32
            movu    [tiles + x / 4 * 5], xm0
            vextracti128 xm0, m0, 1
            %assign x x + 8
        %endif
        %if x < 24
            movu    [tiles + x / 4 * 5], xm0
        %elif mmsize == 32
            vmovq   [tiles + 30], xm0
            vpextrw [tiles + 38], xm0, 4
        %else
            movq    [tiles + 30], xm0
            pextrw  r12d, xm0, 4
            mov     [tiles + 38], r12w
        %endif
        %assign x x + 8
    %endrep
    add     tiles, 40
%endmacro

CELL_ORDER tile16, 8
EACH_LEVEL ssse3, FORMS_10 write_tile16, CELLS, 64, 4, 1
CELL_ORDER tile16, 10
EACH_LEVEL ssse3, FORMS_10 write_p010_tile16, CELLS, 32, 4, 1
CELL_ORDER intel4, 8
EACH_LEVEL ssse3, FORMS_10 write_intel4, CELLS, 64, 4, 1
CELL_ORDER intel4, 10
EACH_LEVEL ssse3, FORMS_10 write_p010_intel4, CELLS, 32, 4, 1
CELL_ORDER gob, 8
EACH_LEVEL ssse3, FORMS_10 write_gob, CELLS, 64, 4, 1
CELL_ORDER none, 8
EACH_LEVEL ssse3, FORMS_10 write_tile64, TILE64, 64, 1, 1
EACH_LEVEL ssse3, FORMS_10 write_sand30, SAND30, 96, 1, 1

; Its blocks do not fill cache lines, so it cannot stream.
%assign stream 0
LEVEL ssse3, 16
FORMS_10 write_le10_rows, LE10_ROWS, 32, 1, 1
LEVEL avx2, 32
FORMS_10 write_le10_rows, LE10_ROWS, 32, 1, 1
