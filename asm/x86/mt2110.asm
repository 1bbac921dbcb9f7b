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
; For 8-bit output: the byte with each sample's low bits, and the upper of those in it.
spread_bytes:
%assign s 0
%rep 128
    db s / 32 * 4 + s % 16 / 4
    %assign s s + 1
%endrep
upper_bits:     times 8 db 2, 8, 32, 128
ones:           times 32 db 1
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

; Rounding to 8 bits adds the upper of the two low bits to the high byte. m3 has the low bits.
%macro NARROW_ROW 3 ; tile, row, first sample
    %if by_column
        OP psrlw,  m2, m3, 2 * %2 + 1
        OP pand,   m2, m2, [ones]
    %else
        OP pshufb, m2, m3, [spread_bytes + 32 * %2]
        OP pand,   m2, m2, [upper_bits]
        OP pminub, m2, m2, [ones]
    %endif
    LOAD_LANES 0, %1 + 16 + 16 * %2, scratch + 16 + 16 * %2
    OP paddusb, m0, m0, m2
    %if split
        OP pshufb, m0, m0, [part_bytes]
        ORDER_LANES m0
        PUT_HALVES 0, %2, %3
    %else
        STORE   m0, 0, %2, %3
    %endif
%endmacro

%macro NARROW_TILES 2 ; first tile, first sample
    LOAD_LANES 3, %1, scratch
    NARROW_ROW %1, 0, %2
    NARROW_ROW %1, 1, %2
    NARROW_ROW %1, 2, %2
    NARROW_ROW %1, 3, %2
%endmacro

%macro WIDE_TILES 0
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
%endmacro

%macro MT2110 0
    lea     scratch, [src + step]
    PREFETCH 80
    prefetcht0 [scratch + ahead]
    prefetcht0 [scratch + ahead + 64]
    %if sample_bytes == 2
        WIDE_TILES
    %else
        NARROW_TILES src, 0
        %if mmsize == 16
            NARROW_TILES scratch, 16
        %endif
    %endif
    lea     src, [scratch + step]
%endmacro

%assign by_column 1
EACH_LEVEL ssse3, FORMS_10 mt2110t, MT2110, 32, 4, 1
%assign by_column 0
EACH_LEVEL ssse3, FORMS_10 mt2110r, MT2110, 32, 4, 1
