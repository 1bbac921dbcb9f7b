target_sources(detile_objects PRIVATE completion.cpp geometry.cpp options.cpp table.cpp
    video_tags.cpp)
