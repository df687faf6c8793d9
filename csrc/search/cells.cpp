// A part is cut in two across its longest direction, again and again. Two searches find its poles,
// and its nodes are sorted by how much nearer they are to one than to the other.
#include "search/cells.hpp"

#include "search/sort.hpp"

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

struct Part {
  int32_t first, last;
};

class Cutter {
 public:
  Cutter(Csr graph, std::vector<int32_t>& nodes)
      : graph_(graph), nodes_(nodes), part_of_(graph.n, -1), lengths_(graph.n), keys_(graph.n) {}

  void label(Part part, bool on) {
    for (int32_t at = part.first; at < part.last; ++at) part_of_[nodes_[at]] = on ? part.first : -1;
  }

  // Parts that are labelled can be sorted at the same time.
  void sort(Pacer& pacer, Part part) {
    const int32_t size = part.last - part.first;
    int32_t* const nodes = &nodes_[part.first];
    std::vector<int32_t> queue(size + std::size_t{1});
    measure(pacer, part, nodes[0], queue);
    const int32_t deepest = measure(pacer, part, queue[size - 1], queue);
    for (int32_t i = 0; i < size; ++i) keys_[nodes[i]] = lengths_[nodes[i]];
    const int32_t other = measure(pacer, part, queue[size - 1], queue);
    std::reverse(queue.begin(), queue.end() - 1);
    sort_by_key(queue.data(), size, static_cast<int32_t>((int64_t{deepest} + other) / 2), nodes,
                [&](int32_t node) { return (int64_t{keys_[node]} + other - lengths_[node]) / 2; });
  }

 private:
  // Lists a part by length from `root` within it, and returns the greatest. A piece that is cut off
  // counts as lying just beyond.
  int32_t measure(Pacer& pacer, Part part, int32_t root, std::vector<int32_t>& queue) {
    for (int32_t at = part.first; at < part.last; ++at) lengths_[nodes_[at]] = -1;
    int32_t head = 0, tail = 1;
    lengths_[queue[0] = root] = 0;
    for (int32_t next = part.first;; ++next) {
      for (; head < tail; ++head) {
        const int32_t length = lengths_[queue[head]] + 1;
        for (const int32_t node : pacer.row(graph_, queue[head])) {
          if (part_of_[node] == part.first && lengths_[node] < 0) {
            lengths_[queue[tail++] = node] = length;
          }
        }
      }
      const int32_t deepest = lengths_[queue[tail - 1]];
      if (tail == part.last - part.first) return deepest;
      while (lengths_[nodes_[next]] >= 0) ++next;
      lengths_[queue[tail++] = nodes_[next]] = deepest + 1;
    }
  }

  const Csr graph_;
  std::vector<int32_t>& nodes_;
  std::vector<int32_t> part_of_, lengths_, keys_;
};

}  // namespace

void gather_cells(Job& job, Csr graph, std::vector<int32_t>& nodes,
                  const std::vector<int32_t>& starts, int32_t size) {
  std::vector<Part> parts, halves;
  const auto add = [&](int32_t first, int32_t last) {
    if (first < last && first / size < (last - 1) / size) halves.push_back({first, last});
  };
  for (std::size_t i = 1; i < starts.size(); ++i) add(starts[i - 1], starts[i]);
  Cutter cutter(graph, nodes);
  while (!halves.empty()) {
    parts = std::exchange(halves, {});
    for (const Part part : parts) cutter.label(part, true);
    const auto count = static_cast<int64_t>(parts.size());
    const int64_t group = nodes.size() < 1 << 15 ? count : 1;  // Small work wakes no thread.
    parallel_for(job, count / group, [&](int64_t item, int) {
      Pacer pacer(job);
      for (int64_t i = item * group; i < (item + 1) * group; ++i) cutter.sort(pacer, parts[i]);
    });
    for (const auto [first, last] : parts) {
      const int32_t middle = (first / size + (last - 1) / size + 1) / 2 * size;
      cutter.label({first, last}, false);
      add(first, middle);
      add(middle, last);
    }
  }
}

}  // namespace hopdist::search
