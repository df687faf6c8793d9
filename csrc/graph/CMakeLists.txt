target_sources(_core PRIVATE builder.cpp)
