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

# Both forms of a library are built unless BUILD_SHARED_LIBS is given, and is off.
set(DETILE_SHARED ON)
if(DEFINED BUILD_SHARED_LIBS)
    set(DETILE_SHARED ${BUILD_SHARED_LIBS})
endif()

# A C project that links an archive does not know that it holds C++, nor whose.
set(DETILE_CXX_RUNTIME ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
list(FILTER DETILE_CXX_RUNTIME INCLUDE REGEX "^(std)?c\\+\\+")
list(REMOVE_DUPLICATES DETILE_CXX_RUNTIME)
list(APPEND DETILE_CXX_RUNTIME m)

# A library is compiled once, as <name>_objects, and linked twice: the shared <name> and the
# static <name>_static, which users know as detile::<export> and detile::<export>_static.
# Without shared libraries, <name> stands for the static one.
function(detile_add_library name export)
    string(REPLACE _ - file ${name})
    add_library(${name}_objects OBJECT)
    set_target_properties(${name}_objects PROPERTIES
        POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
    detile_configure_target(${name}_objects)

    add_library(${name}_static STATIC $<TARGET_OBJECTS:${name}_objects>)
    target_link_libraries(${name}_static INTERFACE ${DETILE_CXX_RUNTIME})
    set(linked ${name}_static)
    if(DETILE_SHARED)
        add_library(${name} SHARED $<TARGET_OBJECTS:${name}_objects>)
        set_target_properties(${name} PROPERTIES
            VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
        target_link_options(${name} PRIVATE
            LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
        list(APPEND linked ${name})
    else()
        add_library(${name} INTERFACE)
        target_link_libraries(${name} INTERFACE ${name}_static)
    endif()

    foreach(form "" _static)
        add_library(detile::${export}${form} ALIAS ${name}${form})
        set_target_properties(${name}${form} PROPERTIES EXPORT_NAME ${export}${form})
    endforeach()
    foreach(target IN LISTS linked)
        detile_configure_target(${target})
        set_target_properties(${target} PROPERTIES OUTPUT_NAME ${file} LINKER_LANGUAGE CXX)
        target_include_directories(${target} INTERFACE
            $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
            $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
    endforeach()
endfunction()

# target_link_libraries for every form of a library.
function(detile_link_library name)
    target_link_libraries(${name}_objects ${ARGN})
    target_link_libraries(${name}_static ${ARGN})
    if(DETILE_SHARED)
        target_link_libraries(${name} ${ARGN})
    endif()
endfunction()
