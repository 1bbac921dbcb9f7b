; SPDX-License-Identifier: BSD-2-Clause
; Writing samples in each Form. m12 and m13 are scratch, and m14 and m15 hold constants.

RODATA
pw_255:         times 16 dw 255
pw_8192:        times 32 dw 8192    ; pmulhrsw by this is (v + 2) >> 2
pd_65535:       times 8 dd 65535
part_bytes:     times 2 db 0, 2, 4, 6, 8, 10, 12, 14, 1, 3, 5, 7, 9, 11, 13, 15
order_dwords:   dd 0, 4, 1, 5, 2, 6, 3, 7
align 64, db 0
part_line:                          ; the even bytes of 64, then the odd ones
%assign i 0
%rep 64
    db i % 32 * 2 + i / 32
    %assign i i + 1
%endrep

%define form_bytes(samples) ((samples) * sample_bytes / (1 + split))
%define line_samples (64 * (1 + split) / sample_bytes)

; Non-temporal stores that fill several cache lines by turns are written out in parts, which made
; whole frames up to twice as slow on Zen 3, and more on Zen 4. So such blocks are gathered on the
; stack first, in a line for each of two planes and four rows. For one row, it pays only with
; quarters of a line.
%define needs_stage(samples, rows) \
    (rows > 1 && samples < line_samples || rows == 1 && 4 * samples == line_samples)
%assign staged 0
%assign stage_bytes 2 * 4 * 64
%define stage_line(plane, row) rsp + ((plane) * 4 + (row)) * 64

%macro PUT_SETUP 1 ; form
    %xdefine form %1
    %assign split %isidn(%1, bytes_split) || %isidn(%1, words_split)
    %assign sample_bytes 2 - (%isidn(%1, bytes) || %isidn(%1, bytes_split))
    %if depth == 8
        %if split && mmsize == 64
            movu    m14, [part_line]
        %elif split
            movu    m15, [pw_255]
        %endif
    %elif sample_bytes == 1
        movu    m15, [pw_8192]
        %if split && mmsize == 32
            movu    m14, [order_dwords]
        %endif
    %elif split && mmsize < 64
        movu    m15, [pd_65535]
    %endif
%endmacro

; The address of sample %3 of the block's row %2 in plane %1, as `target`.
%macro TARGET 3
    %if staged
        %xdefine target stage_line(%1, %2) + stage_offset + form_bytes(%3)
    %elif (%2) == 0
        %xdefine target dst%1 + form_bytes(%3)
    %elif (%2) == 3
        %xdefine target dst%1 + stride%1x3 + form_bytes(%3)
    %else
        %xdefine target dst%1 + stride%1 * (%2) + form_bytes(%3)
    %endif
%endmacro

%macro STORE 4 ; register, plane, row, sample
    TARGET %2, %3, %4
    %if stream && !staged
        vmovntdq [target], %1
    %else
        movu    [target], %1
    %endif
%endmacro

; Streams the lines of %1 rows from the stage.
%macro PUT_STAGE 1
    %assign staged 0
    %assign %%line 0
    %rep %1 * (1 + split)
        %assign %%plane %%line / %1
        %assign %%row %%line % %1
        vmovdqu ymm0, [stage_line(%%plane, %%row)]
        vmovdqu ymm1, [stage_line(%%plane, %%row) + 32]
        STORE   ymm0, %[%%plane], %%row, 0
        STORE   ymm1, %[%%plane], %%row, line_samples / 2
        %assign %%line %%line + 1
    %endrep
%endmacro

; Packing works within lanes: a0 b0 | a1 b1  ->  a0 a1 | b0 b1
%macro ORDER_LANES 1
    %if mmsize == 32
        vpermq  %1, %1, 0xd8
    %endif
%endmacro

; Stores the even elements of two registers in plane 0, and the odd ones in plane 1.
%macro PUT_PARTED 7 ; register, register, row, sample, shift, bits, pack
    OP %5,   m12, %1, %6
    OP %5,   m13, %2, %6
    OP pand, %1, %1, m15
    OP pand, %2, %2, m15
    OP %7,   %1, %1, %2
    OP %7,   m12, m12, m13
    ORDER_LANES %1
    ORDER_LANES m12
    STORE   %1, 0, %3, %4
    STORE   m12, 1, %3, %4
%endmacro

; Stores the low half of a register in plane 0, and the high half in plane 1.
%macro PUT_HALVES 3 ; register number, row, first sample
    %if mmsize == 16
        TARGET  0, %2, %3
        movq    [target], m%1
        TARGET  1, %2, %3
        movhps  [target], m%1
    %else
        vextracti128 xm13, m%1, 1
        STORE   xm%1, 0, %2, %3
        STORE   xm13, 1, %2, %3
    %endif
%endmacro

; Two registers of consecutive 8-bit samples. Both are spoilt.
%macro PUT8 4 ; register, register, row, first sample
    %if split
        PUT_PARTED %1, %2, %3, %4, psrlw, 8, packuswb
    %else
        STORE   %1, 0, %3, %4
        STORE   %2, 0, %3, (%4) + mmsize
    %endif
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

; Two registers of consecutive 10-bit samples, one in the low bits of each word. Both are spoilt.
%macro PUT10 4 ; register, register, row, first sample
    %ifidn form, words_split
        PUT_PARTED %1, %2, %3, %4, psrld, 16, packssdw
    %elif sample_bytes == 2
        %ifidn form, words_high
            OP psllw, %1, %1, 6
            OP psllw, %2, %2, 6
        %endif
        STORE   %1, 0, %3, %4
        STORE   %2, 0, %3, (%4) + mmsize / 2
    %else
        OP pmulhrsw, %1, %1, m15
        OP pmulhrsw, %2, %2, m15
        OP packuswb, %1, %1, %2                 ; saturates 256 to 255
        %if !split
            ORDER_LANES %1
            STORE   %1, 0, %3, %4
        %else
            OP pshufb, %1, %1, [part_bytes]     ; u0-3 u8-11 v0-3 v8-11 | u4-7 u12-15 v4-7 v12-15
            %if mmsize == 32
                vpermd  m12, m14, %1            ; u0-15 | v0-15
            %else
                movdqa  m12, %1
            %endif
            PUT_HALVES 12, %3, %4
        %endif
    %endif
%endmacro

; Unpacks 10-bit fields. The shuffle puts the two bytes that hold each sample in its word; the
; multiplication, a shift that differs from word to word, moves the sample to the top.
%macro UNPACK10 3 ; register, address of the shuffle, address of the multipliers
    OP pshufb, %1, %1, [%2]
    OP pmullw, %1, %1, [%3]
    OP psrlw,  %1, %1, 6
%endmacro

; Each lane of %1 and %2 holds two rows of a tile. Leaves the upper rows in %1, the lower in %3.
%macro PART_ROWS 3
    OP punpckhqdq, %3, %1, %2
    OP punpcklqdq, %1, %1, %2
%endmacro
