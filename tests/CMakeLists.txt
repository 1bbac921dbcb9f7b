# A test program, linked with the static library so that it can reach internal functions.
#   detile_add_test(<name> SOURCES ... [LIBRARIES ...])
function(detile_add_test name)
    cmake_parse_arguments(arg "" "" "SOURCES;LIBRARIES" ${ARGN})
    if(NOT DETILE_TESTS)
        return()
    endif()
    add_executable(test_${name} ${arg_SOURCES})
    detile_configure_target(test_${name})
    # Tests compile in half the time at this level.
    target_compile_options(test_${name} PRIVATE $<$<COMPILE_LANGUAGE:CXX>:-O1>)
    target_link_libraries(test_${name} PRIVATE ${arg_LIBRARIES} detile_static GTest::gtest_main)
    # One process for all its cases: there are hundreds, and an emulator is slow to start.
    add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1)
    set_tests_properties(${name} PROPERTIES ENVIRONMENT RC_PARAMS=seed=1)
endfunction()

# A libFuzzer program, fuzz_<name>.
#   detile_add_fuzzer(<name> <source>...)
function(detile_add_fuzzer name)
    if(NOT DETILE_FUZZERS)
        return()
    endif()
    add_executable(fuzz_${name} ${ARGN})
    detile_configure_target(fuzz_${name})
    target_link_libraries(fuzz_${name} PRIVATE detile_static)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endfunction()

if(DETILE_TESTS)
    if(CMAKE_CROSSCOMPILING)
        # Debian ships GoogleTest's source; its libraries are the build machine's.
        set(DETILE_GTEST_SOURCE /usr/src/googletest CACHE PATH "GoogleTest's source tree")
        set(INSTALL_GTEST OFF)
        set(BUILD_GMOCK OFF)
        add_subdirectory(${DETILE_GTEST_SOURCE} googletest EXCLUDE_FROM_ALL)
        target_compile_options(gtest PRIVATE -O0 -Wno-psabi)
    else()
        find_package(GTest REQUIRED)
        find_package(rapidcheck REQUIRED)
    endif()

    add_library(detile_formulas OBJECT support/formulas.cpp)
    detile_configure_target(detile_formulas)
endif()

# Only libdrm's constants are used, so the build machine's headers serve a cross build too.
find_path(DETILE_DRM_HEADERS drm_fourcc.h PATHS /usr/include/libdrm PATH_SUFFIXES libdrm REQUIRED)
add_library(detile_drm_headers INTERFACE)
target_include_directories(detile_drm_headers SYSTEM INTERFACE ${DETILE_DRM_HEADERS})

if(DETILE_TESTS AND NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(peers)
endif()
add_subdirectory(asm)
add_subdirectory(tiling)
add_subdirectory(vbi)
