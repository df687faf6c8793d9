target_sources(_core PRIVATE blocks.cpp builder.cpp ensemble.cpp giants.cpp simulate.cpp)
