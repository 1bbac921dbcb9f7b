target_sources(detile_objects PRIVATE kernels.cpp rows.cpp scalar.cpp)
# Distributions build with -O2, at which GCC leaves these loops scalar.
set_source_files_properties(rows.cpp TARGET_DIRECTORY detile_objects PROPERTIES COMPILE_OPTIONS -O3)
if(NOT DETILE_ARCHITECTURE)
    target_sources(detile_objects PRIVATE portable.cpp)
    return()
endif()

set(families cells wide narrow sand30 packed10 p010 mt2110 write)
list(TRANSFORM families PREPEND ${DETILE_ARCHITECTURE}/ OUTPUT_VARIABLE sources)
if(DETILE_ARCHITECTURE STREQUAL x86)
    list(TRANSFORM sources APPEND .asm)
    target_sources(detile_objects PRIVATE x86/init.cpp ${sources})
else()
    list(TRANSFORM sources APPEND .S)
    target_sources(detile_objects PRIVATE neon/init.cpp ${sources})
endif()

file(GLOB macros ${DETILE_ARCHITECTURE}/*.inc)
set_source_files_properties(${sources} TARGET_DIRECTORY detile_objects PROPERTIES
    OBJECT_DEPENDS "${macros}" COMPILE_OPTIONS $<$<BOOL:${DETILE_WERROR}>:-Werror>)
