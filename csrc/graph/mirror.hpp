// From each edge once to each edge both ways, in little more memory than the result.
#pragma once

#include "graph/builder.hpp"

namespace hopdist {

// The undirected graph of sorted rows in which every arc points to a higher node.
Rows mirrored(Job& job, Rows upward);

}  // namespace hopdist
