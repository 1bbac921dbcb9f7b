target_sources(detile_objects PRIVATE cache.cpp host.cpp layout.cpp mapping.cpp names.cpp object.cpp)
