; SPDX-License-Identifier: BSD-2-Clause
; Broadcom's 10-bit columns (asm/sand30.hpp). A block is one row of one column: 96 samples from
; 128 bytes. The tables stay in registers, because every load takes the place of one from memory.

%assign depth 10
%include "asm/x86/strip.inc"

; The first of the two bytes that hold sample s, and what moves the sample to their top.
%define sample_byte(s) (4 * ((s) / 3) + (s) % 3)
%define multiplier(s)  (64 >> 2 * ((s) % 3))

; Each lane makes eight samples from 16 bytes. The last starts a word early, to end with the row.
%define lane_start(n) (4 * ((n) * 8 / 3 - (n) / 11))

; With AVX-512, each third of the row comes from 64 bytes.
%define third_start(n) (40 * (n) - (n) / 2 * 16)

%macro THIRDS_TABLES 1 ; whether Cb goes to the low half of each register, and Cr to the high
    %assign i 0
    %rep 96
        %assign s i - %1 * (i % 32 - i % 16 * 2 - i % 32 / 16)
        db sample_byte(s) - third_start(i / 32), sample_byte(s) - third_start(i / 32) + 1
        %assign i i + 1
    %endrep
    %assign i 0
    %rep 96
        dw multiplier(i - %1 * (i % 32 - i % 16 * 2 - i % 32 / 16))
        %assign i i + 1
    %endrep
%endmacro

RODATA
shuffle:
%assign s 0
%rep 96
    db sample_byte(s) - lane_start(s / 8), sample_byte(s) - lane_start(s / 8) + 1
    %assign s s + 1
%endrep
multipliers:    times 32 dw 64, 16, 4
thirds_0:       THIRDS_TABLES 0
thirds_1:       THIRDS_TABLES 1

; m4 to m6 are shuffles and m7 to m9 multipliers: both repeat every three registers, but for the
; last shuffle, m10.
%macro SETUP 0
    %assign n 0
    %rep 3
        %assign shuffle_register 4 + n
        %assign multiplier_register 7 + n
        %if mmsize == 64
            movu    m%[shuffle_register], [thirds_%[split] + 64 * n]
            movu    m%[multiplier_register], [thirds_%[split] + 64 * n + 192]
        %else
            movu    m%[shuffle_register], [shuffle + mmsize * n]
            movu    m%[multiplier_register], [multipliers + mmsize * n]
        %endif
        %assign n n + 1
    %endrep
    movu    m10, [shuffle + 192 - mmsize]
%endmacro

; Register number %1 gets the %2th register's worth of the row's samples.
%macro SAMPLES 2
    %assign shuffle_register 4 + (%2) % 3
    %assign multiplier_register 7 + (%2) % 3
    %if mmsize == 64
        vpermb  m%1, m%[shuffle_register], [src + third_start(%2)]
    %else
        %if (%2) == 12 / lanes - 1
            %assign shuffle_register 10
        %endif
        LOAD_LANES %1, src + lane_start((%2) * lanes), src + lane_start((%2) * lanes + 1)
        OP pshufb, m%1, m%1, m%[shuffle_register]
    %endif
    OP pmullw, m%1, m%1, m%[multiplier_register]
    OP psrlw,  m%1, m%1, 6
%endmacro

; The 32 samples in m0, which in the split forms are parted already.
%macro PUT_THIRD 1 ; first sample
    %if sample_bytes == 1
        vpmulhrsw m0, m0, m15
        vpmovuswb ymm0, m0
        %if split
            vextracti128 xmm1, ymm0, 1
            STORE   xmm0, 0, 0, %1
            STORE   xmm1, 1, 0, %1
        %else
            STORE   ymm0, 0, 0, %1
        %endif
    %elif split
        vextracti64x4 ymm1, m0, 1
        STORE   ymm0, 0, 0, %1
        STORE   ymm1, 1, 0, %1
    %else
        %ifidn form, words_high
            vpsllw  m0, m0, 6
        %endif
        STORE   m0, 0, 0, %1
    %endif
%endmacro

%macro SAND30 0
    PREFETCH 128
    %assign x 0
    %if mmsize == 64
        %rep 3
            SAMPLES 0, x / 32
            PUT_THIRD x
            %assign x x + 32
        %endrep
    %else
        %rep 96 / mmsize
            SAMPLES 0, 2 * x / mmsize
            SAMPLES 1, 2 * x / mmsize + 1
            PUT10   m0, m1, 0, x
            %assign x x + mmsize
        %endrep
    %endif
    add     src, step
%endmacro

EACH_LEVEL ssse3, FORMS_10 sand30, SAND30, 96, 1, 1
AVX512_LEVEL FORMS_10 sand30, SAND30, 96, 1, 1
