target_sources(_core PRIVATE builder.cpp mirror.cpp)
