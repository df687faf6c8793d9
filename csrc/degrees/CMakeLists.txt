target_sources(_core PRIVATE recursion.cpp matching.cpp greedy.cpp)
hopdist_kernels(degrees_powers powers.cpp)
