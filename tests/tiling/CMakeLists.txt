detile_add_test(tiling
    SOURCES android_test.cpp convert_test.cpp drm_cache_test.cpp drm_test.cpp geometry_test.cpp reader_test.cpp
        samples_test.cpp
    LIBRARIES detile_formulas detile_drm_headers -Wl,--wrap=ioctl)
if(DETILE_AV)
    detile_add_test(tiling_av SOURCES av_test.cpp LIBRARIES detile_av_static detile_formulas)
endif()
if(TARGET rapidcheck)
    detile_add_test(tiling_properties SOURCES property_test.cpp LIBRARIES detile_formulas rapidcheck)
endif()

detile_add_fuzzer(geometry fuzz_geometry.cpp)
detile_add_fuzzer(drm fuzz_drm.cpp)
if(DETILE_FUZZERS)
    target_link_libraries(fuzz_drm PRIVATE detile_drm_headers)
endif()
