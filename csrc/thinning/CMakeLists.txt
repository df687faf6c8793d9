target_sources(_core PRIVATE cells.cpp dot_product.cpp gaussian.cpp kd_tree.cpp rank_one.cpp)
