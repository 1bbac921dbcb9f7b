target_sources(detile_objects PRIVATE kernels.cpp scalar.cpp)
if(NOT DETILE_ARCHITECTURE)
    target_sources(detile_objects PRIVATE portable.cpp)
    return()
endif()

set(families wide narrow sand30 packed10 p010 mt2110)
if(DETILE_ARCHITECTURE STREQUAL x86)
    list(TRANSFORM families REPLACE ".+" "x86/\\0.asm" OUTPUT_VARIABLE sources)
else()
    list(TRANSFORM families REPLACE ".+" "${DETILE_ARCHITECTURE}/\\0.S" OUTPUT_VARIABLE sources)
endif()
target_sources(detile_objects PRIVATE ${DETILE_ARCHITECTURE}/init.cpp ${sources})

file(GLOB macros ${DETILE_ARCHITECTURE}/*.inc)
set_source_files_properties(${sources} TARGET_DIRECTORY detile_objects PROPERTIES
    OBJECT_DEPENDS "${macros}" COMPILE_OPTIONS $<$<BOOL:${DETILE_WERROR}>:-Werror>)
