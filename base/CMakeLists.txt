target_sources(detile_objects PRIVATE common.cpp)
set_source_files_properties(common.cpp TARGET_DIRECTORY detile_objects PROPERTIES
    COMPILE_DEFINITIONS DETILE_VERSION_STRING="${PROJECT_VERSION}")
