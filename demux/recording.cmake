target_sources(detile_av_objects PRIVATE recording.cpp recording_api.cpp recording_source.cpp)
