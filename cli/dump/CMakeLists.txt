target_sources(detile_command PRIVATE dump.cpp font.cpp recipe.cpp report.cpp sheet.cpp)
