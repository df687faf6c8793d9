// The pattern of a square sparse matrix, borrowed from its owner.
#pragma once

#include <cstdint>

namespace hopdist {

// Row u holds indices[indptr[u]] up to indices[indptr[u + 1] - 1]. A graph's rows are sorted and
// have no loop or repeat; memory safety never depends on that.
struct Csr {
  std::int32_t n;
  const std::int64_t* indptr;
  const std::int32_t* indices;
};

}  // namespace hopdist
