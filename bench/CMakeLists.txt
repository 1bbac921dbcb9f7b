find_package(PkgConfig REQUIRED)
find_package(benchmark REQUIRED)
pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET gstreamer-video-1.0>=1.22)
find_library(LIBYUV yuv REQUIRED)

add_executable(bench_frames frames.cpp paths.cpp rounds.cpp)
detile_configure_target(bench_frames)
target_link_libraries(bench_frames PRIVATE
    detile_av_static detile_drm_headers benchmark::benchmark PkgConfig::GSTREAMER ${LIBYUV})
# Its reading of a picture stands for a filter's, which is vectorised.
set_source_files_properties(rounds.cpp PROPERTIES COMPILE_OPTIONS -O3)

# bench/estimate_arm.py cross-builds this; here it is only kept compiling.
add_executable(bench_one_strip one_strip.cpp)
detile_configure_target(bench_one_strip)
target_link_libraries(bench_one_strip PRIVATE detile_static)
