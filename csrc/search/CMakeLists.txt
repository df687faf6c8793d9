target_sources(_core PRIVATE search.cpp single.cpp)
