target_sources(detile_objects PRIVATE judge.cpp)
