# Warnings, sanitizers and the private include path, for every target of this project.
function(detile_configure_target target)
    set(warnings -Wall -Wextra -Wshadow -Wconversion -Wno-sign-conversion
        -Wno-missing-field-initializers $<$<BOOL:${DETILE_WERROR}>:-Werror>)
    target_compile_options(${target} PRIVATE
        "$<$<COMPILE_LANGUAGE:C,CXX>:${warnings}>"
        # GCC remarks on a change that GCC 7 made to the ARM ABI.
        $<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-psabi>)
    target_compile_definitions(${target} PRIVATE $<$<COMPILE_LANGUAGE:C,CXX>:_FILE_OFFSET_BITS=64>)
    target_include_directories(${target} PRIVATE
        ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/include)
    if(DETILE_SANITIZE)
        target_compile_options(${target} PRIVATE
            "$<$<COMPILE_LANGUAGE:C,CXX>:-fsanitize=${DETILE_SANITIZE};-fno-sanitize-recover=all>")
        target_link_options(${target} PRIVATE -fsanitize=${DETILE_SANITIZE})
    endif()
endfunction()

# A library is compiled once, as <name>_objects, and linked twice: the shared <name> and the
# static <name>_static, which users know as detile::<export> and detile::<export>_static.
function(detile_add_library name export)
    string(REPLACE _ - file ${name})
    add_library(${name}_objects OBJECT)
    add_library(${name} SHARED $<TARGET_OBJECTS:${name}_objects>)
    add_library(${name}_static STATIC $<TARGET_OBJECTS:${name}_objects>)
    add_library(detile::${export} ALIAS ${name})
    add_library(detile::${export}_static ALIAS ${name}_static)

    set_target_properties(${name}_objects PROPERTIES
        POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    set_target_properties(${name} PROPERTIES EXPORT_NAME ${export}
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
    set_target_properties(${name}_static PROPERTIES EXPORT_NAME ${export}_static)
    target_link_options(${name} PRIVATE
        LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
    # A C project that links the archive does not know that it holds C++.
    target_link_libraries(${name}_static INTERFACE stdc++ m)

    detile_configure_target(${name}_objects)
    foreach(target ${name} ${name}_static)
        detile_configure_target(${target})
        set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file} LINKER_LANGUAGE CXX)
        target_include_directories(${target} INTERFACE
            $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    endforeach()
endfunction()

# target_link_libraries for all three forms of a library.
function(detile_link_library name)
    foreach(target ${name}_objects ${name} ${name}_static)
        target_link_libraries(${target} ${ARGN})
    endforeach()
endfunction()
