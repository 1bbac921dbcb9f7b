# Two programs, which can run side by side.
detile_add_test(detect SOURCES choice_test.cpp measures_test.cpp probe_test.cpp scene.cpp
    score_test.cpp)
detile_add_test(checking SOURCES check_test.cpp known_test.cpp scene.cpp slip_test.cpp)
detile_add_fuzzer(detect fuzz_detect.cpp)
