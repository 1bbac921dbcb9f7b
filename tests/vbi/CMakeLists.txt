detile_add_test(vbi SOURCES
    caption_test.cpp clock_test.cpp language_test.cpp payload_test.cpp sidecar_test.cpp synth.cpp
    teletext_test.cpp worn_caption_test.cpp worn_teletext_test.cpp)
if(TARGET rapidcheck)
    detile_add_test(vbi_properties SOURCES dialogue_test.cpp property_test.cpp synth.cpp
        LIBRARIES rapidcheck)
endif()

# For tests/e2e/test_vbi_library.py, which looks for them here.
if(DETILE_TESTS AND TARGET detile_av_static)
    add_executable(vbi_list_packets list_packets.cpp)
    add_executable(vbi_player ${PROJECT_SOURCE_DIR}/examples/player.c)
    foreach(target vbi_list_packets vbi_player)
        detile_configure_target(${target})
        target_link_libraries(${target} PRIVATE detile_av_static)
    endforeach()
endif()

foreach(name captions pages payload scanner)
    detile_add_fuzzer(vbi_${name} fuzz/fuzz_vbi_${name}.cpp)
endforeach()
if(DETILE_FUZZERS)
    # Chance alone would take long to find a pack header or a Hamming code.
    add_executable(vbi_seeds fuzz/seeds.cpp synth.cpp)
    detile_configure_target(vbi_seeds)
    target_link_libraries(vbi_seeds PRIVATE detile_static)
    add_custom_command(TARGET vbi_seeds POST_BUILD COMMAND vbi_seeds ${PROJECT_BINARY_DIR}/corpus)
endif()
