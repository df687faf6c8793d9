target_sources(_core PRIVATE batches.cpp direct.cpp layout.cpp multi_source.cpp reduce.cpp
  search.cpp shared_pass.cpp single.cpp tally.cpp)
hopdist_kernels(search_kernels kernels.cpp)
