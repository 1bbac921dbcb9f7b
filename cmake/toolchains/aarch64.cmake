# Debian's g++-aarch64-linux-gnu, with qemu-user to run the tests.
set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
# With qemu's own hash in place of Arm's, pointers are still authenticated, and far faster.
set(CMAKE_CROSSCOMPILING_EMULATOR
    qemu-aarch64 -cpu max,pauth-impdef=on -L /usr/aarch64-linux-gnu -E DETILE_EXPECTED_CPU=neon)
set(CMAKE_CXX_FLAGS_INIT -mbranch-protection=standard)
