target_sources(detile_objects PRIVATE block_writer.cpp cut_band.cpp picture.cpp plane.cpp
    row_writer.cpp tile.cpp untile.cpp)
# Distributions build with -O2, at which GCC leaves these loops scalar.
set_source_files_properties(tile.cpp TARGET_DIRECTORY detile_objects PROPERTIES COMPILE_OPTIONS -O3)
