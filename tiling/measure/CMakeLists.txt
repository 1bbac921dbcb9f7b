set(sources
    alignment.cpp borders.cpp chroma_kind.cpp chroma_offset.cpp comparison.cpp corner.cpp
    faults.cpp first_picture.cpp frame_bytes.cpp frame_start.cpp low_bits.cpp measurement.cpp picture_size.cpp
    pitch.cpp placement.cpp probe.cpp profile.cpp raster.cpp resemblance.cpp roughness.cpp
    rules.cpp segment.cpp sizes.cpp
    second_opinion.cpp step_watch.cpp survey.cpp tile_phase.cpp)
target_sources(detile_objects PRIVATE ${sources})
# Distributions build with -O2, at which GCC leaves these loops scalar.
set(options -O3)
if(DETILE_SANITIZE MATCHES fuzzer)
    # They compare samples, not magic numbers, and tracing that would take most of a fuzzer's time.
    list(APPEND options -fno-sanitize-coverage=trace-cmp)
endif()
set_source_files_properties(${sources}
    TARGET_DIRECTORY detile_objects PROPERTIES COMPILE_OPTIONS "${options}")
