target_sources(detile_objects PRIVATE
    alignment.cpp contest.cpp duel.cpp findings.cpp hypothesis.cpp judge.cpp low_bits.cpp
    probe.cpp profile.cpp seams.cpp sizes.cpp strays.cpp thumbnail.cpp)
# Distributions build with -O2, at which GCC leaves these loops scalar.
set_source_files_properties(alignment.cpp hypothesis.cpp profile.cpp strays.cpp thumbnail.cpp
    TARGET_DIRECTORY detile_objects PROPERTIES COMPILE_OPTIONS -O3)
