target_sources(detile_command PRIVATE
    destination.cpp encoded.cpp encoder.cpp formats.cpp muxer.cpp numbered_name.cpp picture.cpp
    raw.cpp)
