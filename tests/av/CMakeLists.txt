detile_add_test(av SOURCES decoder_test.cpp filter_test.cpp glue_test.cpp ../detect/scene.cpp
    LIBRARIES detile_av_static detile_formulas detile_drm_headers)
