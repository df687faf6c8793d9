target_sources(_core PRIVATE growth.cpp growth_rule.cpp low_rank_operator.cpp operator.cpp
               recursion.cpp tile_run.cpp)
hopdist_kernels(recursion branching.cpp dense_product.cpp dense_series.cpp first_step.cpp
                low_rank.cpp sparse.cpp)
