target_sources(_core PRIVATE batch.cpp layout.cpp reduce.cpp search.cpp single.cpp tally.cpp)
hopdist_kernels(search_kernels kernels.cpp)
