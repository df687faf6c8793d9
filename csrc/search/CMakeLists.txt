target_sources(_core PRIVATE band.cpp batches.cpp cells.cpp direct.cpp forest.cpp lane_sums.cpp
  layout.cpp multi_source.cpp product.cpp reduce.cpp search.cpp shared_pass.cpp single.cpp
  skeleton.cpp tally.cpp thin.cpp unfolding.cpp)
hopdist_kernels(search_kernels band_kernels.cpp kernels.cpp)
