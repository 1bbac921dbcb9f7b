target_sources(detile_command PRIVATE
    capture.cpp
    chapters.cpp
    timeline.cpp
    track_reader.cpp
    writer.cpp)
