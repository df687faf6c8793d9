// Parallel passes over the nodes: a plain one, and a stable counting sort by class.
#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/job.hpp"

namespace hopdist::sampling {

constexpr std::int64_t node_span = 1 << 16;

inline std::int64_t count_spans(std::int64_t n) { return (n + node_span - 1) / node_span; }

// Calls body(span, first, end) on fixed runs of nodes.
template <class Body>
void for_each_span(Job& job, std::int64_t n, Body&& body) {
  parallel_for(job, count_spans(n), [&](std::int64_t span, int) {
    body(span, span * node_span, std::min(n, (span + 1) * node_span));
  });
}

// Calls place(node, position) for each node, and returns where each class starts and the last
// ends. class_of(node) must lie in [0, classes), and is asked twice.
template <class ClassOf, class Place>
std::vector<std::int32_t> group_nodes(Job& job, std::int32_t n, std::int64_t classes,
                                      ClassOf&& class_of, Place&& place) {
  const std::int64_t span = std::max(node_span, 16 * classes);
  const std::int64_t chunks = (n + span - 1) / span;
  const std::int64_t stride = classes + 16;  // Keeps the chunks' counters off each other's lines.
  std::vector<std::int32_t> cursors(chunks * stride), starts(classes + 1);
  const auto for_each_node = [&](auto&& body) {
    parallel_for(job, chunks, [&](std::int64_t chunk, int) {
      std::int32_t* own = cursors.data() + chunk * stride;
      const std::int64_t end = std::min<std::int64_t>(n, (chunk + 1) * span);
      for (std::int64_t node = chunk * span; node < end; ++node) {
        body(static_cast<std::int32_t>(node), own[class_of(node)]++);
      }
    });
  };
  for_each_node([](std::int32_t, std::int32_t) {});
  std::int32_t total = 0;
  for (std::int64_t c = 0; c < classes; ++c) {
    for (std::int64_t chunk = 0; chunk < chunks; ++chunk) {
      total += std::exchange(cursors[chunk * stride + c], total);
    }
    starts[c + 1] = total;
  }
  for_each_node(place);
  return starts;
}

}  // namespace hopdist::sampling
