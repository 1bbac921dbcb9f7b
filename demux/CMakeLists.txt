target_sources(detile_av_objects PRIVATE tiled_reader.cpp)
include(recording.cmake)
