find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
pkg_check_modules(DETILE_SWSCALE REQUIRED IMPORTED_TARGET libswscale)

add_executable(detile_command
    arguments.cpp convert.cpp input.cpp input_parts.cpp interrupt.cpp list.cpp main.cpp
    output.cpp probe.cpp scaler.cpp terminal.cpp tile.cpp video_reader.cpp)
add_executable(detile::command ALIAS detile_command)
detile_configure_target(detile_command)
target_link_libraries(detile_command PRIVATE
    detile_av_static PkgConfig::DETILE_SWSCALE CLI11::CLI11 nlohmann_json::nlohmann_json)
set_target_properties(detile_command PROPERTIES
    OUTPUT_NAME detile RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The parser is a large header that runs once.
set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O1)

add_subdirectory(device)
add_subdirectory(dump)
add_subdirectory(vbi)
add_subdirectory(video)
