target_sources(detile_objects PRIVATE advice.cpp checker.cpp choice.cpp file.cpp
    frame_places.cpp host.cpp reader.cpp stream.cpp)
