target_sources(_core PRIVATE layout.cpp multi_source.cpp reduce.cpp search.cpp single.cpp tally.cpp)
hopdist_kernels(search_kernels kernels.cpp)
