target_sources(detile_objects PRIVATE advice.cpp checker.cpp choice.cpp cursor.cpp file.cpp host.cpp
    probe.cpp reader.cpp stream.cpp watch.cpp)
