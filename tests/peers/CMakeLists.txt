pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET gstreamer-video-1.0>=1.22)
pkg_check_modules(V4LCONVERT REQUIRED IMPORTED_TARGET libv4lconvert)
find_library(LIBYUV yuv REQUIRED)
detile_add_test(peers SOURCES peers_test.cpp
    LIBRARIES PkgConfig::GSTREAMER PkgConfig::V4LCONVERT ${LIBYUV})
