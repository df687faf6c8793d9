// From the text of an edge list to numbered ends. Integers take two steps, which also serve alone.
#pragma once

#include <cstdint>
#include <memory>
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

// Numbers names that may be any text, as they come in parts. It keeps its own copy of each.
class NameNumbering {
 public:
  NameNumbering();
  ~NameNumbering();

  // A provisional code for the tail and head of each edge, or nothing if some line is not plain.
  std::optional<std::vector<std::int32_t>> add(Job& job, std::string_view text,
                                               const Layout& layout);

  // The distinct names in order. Turns provisional codes into positions among them, and is final.
  std::vector<std::string_view> finish(Job& job, std::int32_t* codes, std::int64_t count);

  std::int64_t size() const;  // The distinct names so far.

 private:
  class Table;
  std::unique_ptr<Table> table_;
};

// The same for ids that are scattered.
class IdNumbering {
 public:
  explicit IdNumbering(int threads);
  ~IdNumbering();

  Block<std::int32_t> add(Job& job, const std::int64_t* ids, std::int64_t count);
  std::vector<std::int64_t> finish(Job& job, std::int32_t* codes, std::int64_t count);
  std::int64_t size() const;

 private:
  class Table;
  int bits_;  // The low bits of a provisional code tell its table.
  std::vector<Table> tables_;
};

// Replaces each code by its entry in `ranks`.
void apply_ranks(Job& job, const std::vector<std::int32_t>& ranks, std::int32_t* codes,
                 std::int64_t count);

struct Numbering {
  std::vector<std::int64_t> names;  // The distinct ids, in increasing order.
  Block<std::int32_t> codes;        // Each id's position among them.
};

Numbering renumber(Job& job, const std::int64_t* ids, std::int64_t count);

}  // namespace hopdist::scan
