detile_add_test(detect SOURCES choice_test.cpp probe_test.cpp scene.cpp)
detile_add_fuzzer(detect fuzz_detect.cpp)
