detile_add_test(av
    SOURCES decoder_test.cpp filter_test.cpp glue_test.cpp input_test.cpp ../detect/scene.cpp
    LIBRARIES detile_av_static detile_formulas detile_drm_headers)
set_source_files_properties(input_test.cpp PROPERTIES
    COMPILE_DEFINITIONS DETILE_STORED_FILES="${PROJECT_SOURCE_DIR}/tests/e2e/stored")
