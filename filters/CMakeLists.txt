target_sources(detile_av_objects PRIVATE config.cpp decoder.cpp filter.cpp untiler.cpp workers.cpp)
