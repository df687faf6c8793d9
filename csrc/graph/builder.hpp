// Collects edges from many threads, and turns them into sorted rows.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/csr.hpp"
#include "runtime/job.hpp"

namespace hopdist {

// A graph that owns its arrays.
struct Rows {
  std::int32_t n = 0;
  Buffer<std::int64_t> indptr;
  Buffer<std::int32_t> indices;

  Csr view() const { return {n, indptr.get(), indices.get()}; }
};

struct Arc {
  std::uint32_t tail, head;
};

// Arrival::rising promises that, piece after piece, each node meets its neighbours in rising order,
// and each of them once.
enum class Arrival { rising, any };

class GraphBuilder {
 private:
  // Buckets of 64-bit keys are stored in groups, and each is freed as soon as it is sorted.
  static constexpr int group_bits = 6, max_groups = 16;

  // Memory that is handed out piece by piece.
  struct Store {
    std::byte* take(std::int64_t bytes, std::int64_t slab_bytes);
    void release();

    std::vector<std::pair<Buffer<std::byte>, std::int64_t>> slabs;  // With their sizes.
    std::int64_t used = 0;                                          // Of the last.
  };

  // Some arcs, grouped by the bucket of their tail.
  struct Batch {
    std::int64_t piece;
    std::array<const void*, max_groups> keys;  // Those of each group of buckets.
    std::vector<std::uint32_t> starts;
  };

 public:
  // One thread's way in.
  class alignas(64) Sink {
   public:
    // Adds an edge if `wanted`, without a branch on it. An undirected edge is given once.
    void add(std::int32_t tail, std::int32_t head, bool wanted = true) {
      *next_ = {static_cast<std::uint32_t>(tail), static_cast<std::uint32_t>(head)};
      next_ += wanted;
      if (next_ == end_) flush();
    }

   private:
    friend class GraphBuilder;
    void open(const GraphBuilder& builder, std::int64_t piece);
    void flush();
    template <class Key>
    void file(const Arc* first, const Arc* last);

    Arc *next_ = nullptr, *end_ = nullptr;
    Buffer<Arc> waiting_;
    const GraphBuilder* builder_ = nullptr;
    std::int64_t piece_ = 0;
    std::vector<Batch> batches_;
    std::array<Store, max_groups> stores_;
  };

  // `expected_edges` sizes the buffers, and has no effect on the result.
  GraphBuilder(Job& job, std::int32_t n, bool directed, double expected_edges, Arrival arrival);

  // Calls draw(piece, sink) for each piece, in parallel. Arrival::rising allows one such call.
  template <class Draw>
  void add(std::int64_t pieces, Draw&& draw) {
    parallel_for(job_, pieces, [&](std::int64_t piece, int worker) {
      Sink& sink = sinks_[worker];
      sink.open(*this, piece);
      draw(piece, sink);
      if (arrival_ == Arrival::rising) sink.flush();
    });
  }

  // The graph. An edge that was added twice is in it once. If `frugal`, the system gets all working
  // memory back, though the allocator might have served the next graph faster from it.
  Rows finish(bool frugal = false);

 private:
  struct Scratch;
  bool wide() const { return shift_ + head_bits_ > 32; }  // Whether keys take 64 bits.
  std::int64_t group_size() const { return wide() ? 1 << group_bits : buckets_; }
  template <class Key>
  std::int64_t fill_bucket(std::int64_t bucket, const std::vector<const Batch*>& batches,
                           Scratch& scratch, Rows& graph) const;
  void close_gaps(const std::vector<std::int64_t>& offsets, Rows& graph) const;
  std::int64_t first_row(std::int64_t bucket) const {
    return std::min<std::int64_t>(bucket << shift_, n_);
  }

  Job& job_;
  std::int32_t n_;
  bool directed_;
  Arrival arrival_;
  std::int64_t expected_arcs_;
  int shift_ = 0;  // A bucket holds 2^shift_ rows.
  int head_bits_ = 1;
  std::int64_t buckets_;
  std::vector<Sink> sinks_;
};

}  // namespace hopdist
