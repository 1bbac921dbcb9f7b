; SPDX-License-Identifier: BSD-2-Clause
; 8-bit tiles 16, 32 and 64 bytes wide (asm/wide.hpp). A block is 64 bytes wide, so that a cache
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

; Tiles a to d, from row %1 on.
%macro LOAD_TILES 1
    movu    m0, [src + 16 * %1]
    movu    m1, [src + 16 * %1 + step]
    movu    m2, [src + 16 * %1 + step * 2]
    movu    m3, [src + 16 * %1 + step3]
%endmacro

%macro TILE16_ROW_PAIR 1 ; first row
    LOAD_TILES %1                               ; a0 a1, b0 b1, c0 c1, d0 d1
    vperm2i128 m4, m0, m1, 0x20                 ; a0 b0
    vperm2i128 m5, m2, m3, 0x20                 ; c0 d0
    vperm2i128 m6, m0, m1, 0x31
    vperm2i128 m7, m2, m3, 0x31
    PUT8    m4, m5, %1, 0
    PUT8    m6, m7, %1 + 1, 0
%endmacro

; Register number %1 holds the whole of row %1.
%macro PUT_ROW_AVX512 1
    %if split
        vpermb  m%1, m14, m%1
        vextracti64x4 ymm12, m%1, 1
        STORE   ymm%1, 0, %1, 0
        STORE   ymm12, 1, %1, 0
    %else
        STORE   m%1, 0, %1, 0
    %endif
%endmacro

; Four rows of a tile are a cache line. Fewer and wider loads let more lines be in flight, which
; is what AVX-512 gains. With 64-byte tiles it measured no faster.
%macro TILE16 0
    PREFETCH_ONWARDS 256
    %if mmsize == 16
        %assign r 0
        %rep 4
            LOAD_TILES r
            PUT_BLOCK r
            %assign r r + 1
        %endrep
    %elif mmsize == 32
        TILE16_ROW_PAIR 0
        TILE16_ROW_PAIR 2
    %else
        LOAD_TILES 0                            ; a0 a1 a2 a3, b0 b1 b2 b3, ...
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
    lea     src, [src + step * 4]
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

EACH_LEVEL sse2, FORMS_8 tile16, TILE16, 64, 4, 0
EACH_LEVEL sse2, FORMS_8 tile32, TILE32, 64, 1, 0
EACH_LEVEL sse2, FORMS_8 tile64, TILE64, 64, 1, 0
AVX512_LEVEL FORMS_8 tile16, TILE16, 64, 4, 0
AVX512_LEVEL FORMS_8 tile32, TILE32, 64, 1, 0
