find_package(PkgConfig REQUIRED)
pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET gstreamer-video-1.0>=1.22)
pkg_check_modules(V4LCONVERT REQUIRED IMPORTED_TARGET libv4lconvert)
find_library(LIBYUV yuv REQUIRED)
detile_add_test(peers SOURCES peers_test.cpp
    LIBRARIES PkgConfig::GSTREAMER PkgConfig::V4LCONVERT ${LIBYUV})

if(DETILE_ARCHITECTURE STREQUAL x86)
    find_path(GMMLIB GmmLib PATH_SUFFIXES igdgmm REQUIRED)
    target_sources(test_peers PRIVATE intel_test.cpp)
    target_include_directories(test_peers SYSTEM PRIVATE ${GMMLIB})
    # The swizzler is one huge function, which takes a minute to instrument.
    set_source_files_properties(intel_test.cpp
        PROPERTIES COMPILE_OPTIONS "-msse4.1;-fno-sanitize=all")
endif()
