// From the text of an edge list to numbered ends. Integers take two steps, which also serve alone.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/job.hpp"

namespace hopdist::scan {

// An array that is not cleared first, so that its pages are first touched by the threads that fill
// it.
template <class T>
struct Block {
  explicit Block(std::int64_t count) : data(make_buffer<T>(count)), size(count) {}
  Buffer<T> data;
  std::int64_t size;
};

struct Layout {
  std::int64_t skipped_lines;
  char delimiter;  // A space stands for any run of spaces and tabs.
  int width;       // Cells in every row.
  int tail_column;
  int head_column;
  std::string_view comments;  // Characters that start a comment line.
};

// The tail and head of each edge in turn, or nothing if some line is not plain.
std::optional<Block<std::int64_t>> parse_edges(Job& job, std::string_view text,
                                               const Layout& layout);

struct NamedEdges {
  std::vector<std::string_view> names;  // The distinct ones in order, as views of the text.
  std::vector<std::int32_t> codes;      // The tail and head of each edge, as positions among them.
};

// The same for names that may be any text.
std::optional<NamedEdges> parse_names(Job& job, std::string_view text, const Layout& layout);

struct Numbering {
  std::vector<std::int64_t> names;  // The distinct ids, in increasing order.
  Block<std::int32_t> codes;        // Each id's position among them.
};

Numbering renumber(Job& job, const std::int64_t* ids, std::int64_t count);

}  // namespace hopdist::scan
