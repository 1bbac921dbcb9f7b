target_sources(detile_objects PRIVATE cache.cpp layout.cpp mapping.cpp object.cpp)
