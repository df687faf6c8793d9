// The table of counts that all threads add to, and each thread's way into it.
#pragma once

#include <cstdint>
#include <mutex>
#include <vector>

#include "search/search.hpp"

namespace hopdist::search {

// Counts by length and cell, where a cell is row * columns + column. It grows with the lengths.
struct Table {
  explicit Table(const Query& query)
      : cells(std::int64_t{query.rows} * query.columns),
        max_lengths(query.max_lengths),
        sink(query.sink),
        counts(static_cast<std::size_t>(cells)) {}

  const std::int64_t cells;
  const std::int64_t max_lengths;
  const decltype(Query::sink) sink;
  std::vector<std::int64_t> counts;
  std::mutex lock;
};

// Collects one thread's additions and makes them in bulk, so no thread needs a table of its own.
class alignas(64) Ledger {
 public:
  void open(Table& table) {
    table_ = &table;
    entries_.clear();
    longest_ = 0;
  }

  void add(std::int64_t length, std::int64_t cell, std::int64_t pairs) {
    if (pairs == 0) return;
    longest_ = std::max(longest_, length);
    entries_.push_back({length, cell, pairs});
    if (entries_.size() == capacity) commit();
  }

  void commit() {
    if (entries_.empty()) return;
    if (longest_ >= table_->max_lengths) throw TooLong();
    const std::lock_guard<std::mutex> hold(table_->lock);
    if (table_->sink) {
      table_->sink(entries_);
    } else {
      auto& counts = table_->counts;
      const std::int64_t cells = table_->cells;
      counts.resize(std::max(counts.size(), static_cast<std::size_t>((longest_ + 1) * cells)));
      for (const Count& entry : entries_) counts[entry.length * cells + entry.cell] += entry.pairs;
    }
    entries_.clear();
  }

 private:
  static constexpr std::size_t capacity = 4096;

  Table* table_ = nullptr;
  std::vector<Count> entries_;
  std::int64_t longest_ = 0;
};

}  // namespace hopdist::search
