target_sources(_core PRIVATE recursion.cpp matching.cpp)
hopdist_kernels(degrees_powers powers.cpp)
