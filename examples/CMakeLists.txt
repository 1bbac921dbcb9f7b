# A project of its own, as yours would be. It uses an installed detile, or with
# -DDETILE_GIT=<url>, fetches and builds one.
cmake_minimum_required(VERSION 3.22)
project(detile_examples C CXX)

if(DETILE_GIT)
    include(FetchContent)
    FetchContent_Declare(detile GIT_REPOSITORY ${DETILE_GIT} GIT_TAG HEAD)
    FetchContent_MakeAvailable(detile)
else()
    find_package(detile 0.1 REQUIRED COMPONENTS av)
endif()

add_executable(untile untile.c)
target_link_libraries(untile PRIVATE detile::detile_static)

add_executable(player player.c)
target_link_libraries(player PRIVATE detile::av)
