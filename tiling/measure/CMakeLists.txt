set(searches frames.cpp grid.cpp lead.cpp phase.cpp pitch.cpp slip.cpp starts.cpp)
list(TRANSFORM searches PREPEND search/)
set(sources ${searches}
    chroma_kind.cpp finalists.cpp first_picture.cpp judge.cpp pool.cpp profile.cpp proposer.cpp
    reading.cpp refine.cpp score.cpp sheet.cpp sizes.cpp tight.cpp trim.cpp verdict.cpp)
target_sources(detile_objects PRIVATE ${sources})
# Distributions build with -O2, at which GCC leaves these loops scalar.
set(options -O3)
if(DETILE_SANITIZE MATCHES fuzzer)
    # They compare samples, not magic numbers, and tracing that would take most of a fuzzer's time.
    list(APPEND options -fno-sanitize-coverage=trace-cmp)
endif()
set_source_files_properties(${sources}
    TARGET_DIRECTORY detile_objects PROPERTIES COMPILE_OPTIONS "${options}")
