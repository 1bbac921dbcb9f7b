; SPDX-License-Identifier: BSD-2-Clause
; Where the cells of a block of 64 bytes by four rows lie (asm/cells.hpp), for both directions.

; Sets `order`, and `cell_depth`, for the kernels that follow. cell(n, r) is then the distance from
; src to the nth 16 bytes of row r.
%macro CELL_ORDER 2
    %xdefine order %1
    %assign cell_depth %2
    %ifidn order, tile16
        %define cell(n, r) 16 * (r) + %cond((n) == 3, step3, step * (n))
    %elifidn order, intel4
        %define cell(n, r) 16 * (r) + 64 * (n)
    %elifidn order, gob
        %define cell(n, r) 16 * ((r) % 2) + 32 * ((n) % 2) + 64 * ((r) / 2) + 256 * ((n) / 2)
    %endif
%endmacro

CELL_ORDER none, 8

; In a swizzled tile, the lower four of eight rows start half as far on as row_step says.
%macro START_ROW 0
    %if %isidn(order, intel4) || %isidn(order, gob)
        mov     left, row
        and     left, 4
        shl     left, 5 + %isidn(order, intel4)
        sub     src, left
    %endif
    %ifidn order, intel4
        mov     step, 512
    %endif
%endmacro

%macro NEXT_CELLS 0
    %ifidn order, tile16
        lea     src, [src + step * 4]
    %else
        add     src, step
    %endif
    %ifidn order, intel4
        neg     step                            ; by turns to a tile's right half, and to the next
        add     step, [strip + Strip.tile_step]
    %endif
%endmacro
