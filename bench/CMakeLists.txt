find_package(PkgConfig REQUIRED)
find_package(benchmark REQUIRED)
pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET gstreamer-video-1.0>=1.22)
find_library(LIBYUV yuv REQUIRED)

add_executable(bench_frames frames.cpp)
detile_configure_target(bench_frames)
target_link_libraries(bench_frames PRIVATE
    detile_static benchmark::benchmark PkgConfig::GSTREAMER ${LIBYUV} Threads::Threads)
