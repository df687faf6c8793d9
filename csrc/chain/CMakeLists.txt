target_sources(_core PRIVATE batch.cpp hazards.cpp layers.cpp variates.cpp)
hopdist_kernels(chain_product product.cpp)
