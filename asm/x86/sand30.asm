; SPDX-License-Identifier: BSD-2-Clause
; Broadcom's 10-bit columns (asm/sand30.hpp). A block is one row of one column: 96 samples from
; 128 bytes. Each lane makes eight samples from the four 32-bit words that hold them.

%assign depth 10
%include "asm/x86/strip.inc"

; Where lane n loads from. The last starts a word early, to end with the row.
%define lane_start(n) (4 * ((n) * 8 / 3 - (n) / 11))

RODATA
shuffle:
%assign s 0
%rep 96
    %assign first 4 * (s / 3) + s % 3 - lane_start(s / 8)
    db first, first + 1
    %assign s s + 1
%endrep
multipliers:
    times 32 dw 64, 16, 4           ; the samples of a word start at bit 0, 2 and 4 of a byte

%macro SAMPLES 2 ; register number, first lane
    LOAD_LANES %1, src + lane_start(%2), src + lane_start(%2 + 1)
    UNPACK10 m%1, shuffle + 16 * (%2), multipliers + 16 * (%2)
%endmacro

%macro SAND30 0
    PREFETCH 128
    %assign x 0
    %rep 96 / mmsize
        SAMPLES 0, x / 8
        SAMPLES 1, x / 8 + lanes
        PUT10   m0, m1, 0, x
        %assign x x + mmsize
    %endrep
    add     src, step
%endmacro

EACH_LEVEL ssse3, FORMS_10 sand30, SAND30, 96, 1, 1
