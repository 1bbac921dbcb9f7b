# Sets DETILE_ARCHITECTURE to a folder of asm/, or to nothing, and enables its assembler.
#
# It asks the compiler: CMAKE_SYSTEM_PROCESSOR says aarch64 on a 32-bit Raspberry Pi OS, whose
# kernel is 64-bit.
include(CheckSymbolExists)
check_symbol_exists(__x86_64__ "" DETILE_TARGET_X86_64)
check_symbol_exists(__AARCH64EL__ "" DETILE_TARGET_AARCH64)
check_symbol_exists(__ARMEL__ "" DETILE_TARGET_ARM)

set(DETILE_ARCHITECTURE "")
if(DETILE_TARGET_X86_64 AND CMAKE_SIZEOF_VOID_P EQUAL 8)
    set(DETILE_ARCHITECTURE x86)
    enable_language(ASM_NASM)
elseif(DETILE_TARGET_AARCH64)
    set(DETILE_ARCHITECTURE aarch64)
    enable_language(ASM)
elseif(DETILE_TARGET_ARM)
    set(DETILE_ARCHITECTURE arm)
    enable_language(ASM)
endif()
