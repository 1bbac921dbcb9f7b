target_sources(detile_av_objects PRIVATE
    demuxer.cpp input.cpp recording.cpp recording_api.cpp recording_source.cpp tiled_reader.cpp url.cpp)
