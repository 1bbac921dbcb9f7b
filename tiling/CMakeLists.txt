target_sources(detile_objects PRIVATE
    advice.cpp checker.cpp choice.cpp drm_layout.cpp drm_mapping.cpp frame_places.cpp geometry.cpp
    host.cpp options.cpp picture.cpp plane.cpp reader.cpp stream.cpp table.cpp tile.cpp untile.cpp
    video_tags.cpp)
# Distributions build with -O2, at which GCC leaves these loops scalar.
set_source_files_properties(tile.cpp TARGET_DIRECTORY detile_objects PROPERTIES COMPILE_OPTIONS -O3)
target_sources(detile_objects PRIVATE block_writer.cpp completion.cpp cut_band.cpp row_writer.cpp)
target_sources(detile_objects PRIVATE drm_cache.cpp drm_object.cpp)
target_sources(detile_objects PRIVATE file.cpp)
add_subdirectory(detect)
