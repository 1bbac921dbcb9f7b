target_sources(detile_command PRIVATE
    capture.cpp
    programme.cpp
    timeline.cpp
    track_reader.cpp
    writer.cpp)
