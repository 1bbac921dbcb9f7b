target_sources(detile_command PRIVATE
    event_reader.cpp
    file_kind.cpp
    options.cpp
    plan.cpp
    probe.cpp
    run.cpp
    signal_writers.cpp
    spool.cpp
    subtitle_formats.cpp
    subtitle_writer.cpp)
add_subdirectory(matroska)
