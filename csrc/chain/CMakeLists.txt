target_sources(_core PRIVATE hazards.cpp largest.cpp layers.cpp lockstep.cpp variates.cpp)
hopdist_kernels(chain_product product.cpp)
