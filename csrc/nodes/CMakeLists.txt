target_sources(_core PRIVATE bounds.cpp stand_ins.cpp sums.cpp sweep.cpp triangles.cpp)
