target_sources(_core PRIVATE edge_text.cpp name_text.cpp renumber.cpp)
