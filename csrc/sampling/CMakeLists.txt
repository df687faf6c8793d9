target_sources(_core PRIVATE blocks.cpp ensemble.cpp giants.cpp simulate.cpp)
