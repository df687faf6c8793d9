// In a deep graph, the nodes that some of a batch's sources have reached, but not all, form a band
// that moves outwards. If nodes are numbered afresh for each batch, by their length from its
// nearest source, the band is one range of numbers. A step is then a plain sweep over rows of one
// width, with no list and no flag.
//
// No row points back further than about one layer. So a step writes its lanes that far behind those
// that it reads, in the same array, over lanes that it has just finished with. Since the band moves
// ahead by a layer too, it stays nearly in place, and in the cache.
//
// Lanes behind the band are overwritten, yet may still be read. That does no harm, because a node
// next to a finished one has all lanes one step later. Lanes with no source count as present.
#include "search/band.hpp"

#include <cstring>

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

constexpr int32_t nodes_between_checks = 1 << 14;

bool is_full(const Lanes& lanes) {
  std::uint64_t all = ~std::uint64_t{0};
  for (const std::uint64_t word : lanes.words) all &= word;
  return ~all == 0;
}

}  // namespace

void BandSearch::run(Job& job, const Query& query, const Layout& layout, const Targets& targets,
                     int64_t first, int64_t count, Ledger& ledger) {
  if (layout.n > capacity_) {
    const std::size_t size = layout.n + std::size_t{1};
    capacity_ = found_ = 0;
    lanes_ = make_buffer<Lanes>(2 * size);
    order_ = make_buffer<int32_t>(size);
    rows_ = make_buffer<int32_t>(size * widest_band_row);
    counted_ = make_buffer<std::uint8_t>(size);
    position_.assign(size, -1);
    capacity_ = layout.n;
  }
  Pacer pacer(job);
  const auto& starts = layout.component_starts;
  const int32_t* const last = layout.sources.data() + first + count;
  for (const int32_t* source = last - count; source < last; source += sources_.size()) {
    const auto next = std::upper_bound(starts.begin(), starts.end(), *source);
    sources_.assign(source, std::lower_bound(source, last, *next));
    // With symmetry, a pair of nodes from two batches is counted by the later, for both directions.
    const int32_t last_target = layout.symmetric ? sources_.back() + 1 : *next;
    tally_.start(job, query, targets, ledger, sources_);
    search(pacer, layout, next[-1], last_target);
    tally_.finish();
  }
}

void BandSearch::search(Pacer& pacer, const Layout& layout, int32_t first_target,
                        int32_t last_target) {
  const BandKernels& kernels = HOPDIST_ACTIVE_KERNELS(band_kernels);
  for (int32_t i = 0; i < found_; ++i) position_[order_[i]] = -1;
  const auto count = found_ = static_cast<int32_t>(sources_.size());
  filled_ = 0;
  layers_.clear();
  long_rows_.clear();
  Lanes blank{};
  for (int lane = count; lane < lane_count; ++lane) blank.words[lane / 64] |= 1ull << lane % 64;
  Lanes* const store = lanes_.get();
  for (int32_t lane = 0; lane < count; ++lane) {
    position_[order_[lane] = sources_[lane]] = lane;
    store[lane] = blank;
    store[lane].words[lane / 64] |= 1ull << lane % 64;
  }
  add_layer(pacer, layout, last_target);

  // The band starts at position `low`, in layer `oldest`, and its lanes at `place` in the store.
  int32_t low = 0, written = count, targets_left = last_target - first_target;
  int64_t place = 0;
  std::size_t oldest = 0;
  // Only rows that are no undirected graph could take more steps than there are nodes.
  for (int32_t length = 1; targets_left > 0 && low < found_ && length <= found_; ++length) {
    if (filled_ < found_) add_layer(pacer, layout, last_target);
    while (layers_[oldest].end <= low) ++oldest;
    int64_t slide = 0;
    for (std::size_t i = oldest; i < layers_.size(); ++i) {
      slide = std::max<int64_t>(slide, layers_[i].reach);
    }
    const int64_t room = 2 * (capacity_ + int64_t{1}) - (found_ - low);
    if (place < slide || place > room) {
      const int64_t fresh = std::min(room, 4 * slide);
      const int64_t behind = std::min(place, slide);  // These may have finished just now.
      std::memmove(store + fresh - behind, store + place - behind,
                   (behind + written - low) * sizeof(Lanes));
      place = fresh;
    }
    std::fill(store + place + (written - low), store + place + (found_ - low), blank);

    const Band band{store,       place - low,       slide,         layout.band_width,
                    rows_.get(), long_rows_.data(), counted_.get()};
    for (int32_t first = low, last; first < filled_; first = last) {
      last = first < count ? count : first + std::min(nodes_between_checks, filled_ - first);
      kernels.sweep(band, first, last, layout.symmetric && first >= count, tally_.counter());
      pacer.spend(last - first);
    }
    tally_.end_step({});
    written = filled_;
    for (place -= slide; low < written && is_full(store[place]); ++place) {
      targets_left -= counted_[low++];
    }
  }
}

// Fills the rows of the nodes that were found last, and so finds the next.
void BandSearch::add_layer(Pacer& pacer, const Layout& layout, int32_t last_target) {
  const Csr graph = layout.out();
  const int width = layout.band_width;
  int32_t* const order = order_.get();
  int32_t* const position = position_.data();
  const int32_t end = found_;
  int32_t found = found_, reach = 0;
  for (int32_t at = filled_; at < end; ++at) {
    if (at + 8 < found) {
      __builtin_prefetch(graph.indptr + order[at + 8]);
      __builtin_prefetch(graph.indices + graph.indptr[order[at + 4]]);
    }
    const int32_t* const first = graph.indices + graph.indptr[order[at]];
    const int32_t* const last = graph.indices + graph.indptr[order[at] + 1];
    int32_t* out = &rows_[int64_t{at} * width];
    if (last - first > width) {
      found_ = found;
      *out = ~static_cast<int32_t>(long_rows_.size());
      long_rows_.push_back(static_cast<int32_t>(last - first));
      long_rows_.resize(long_rows_.size() + (last - first));
      out = long_rows_.data() + ~*out + 1;
    } else {
      for (int k = 0; k < widest_band_row; ++k) out[k] = at;
    }
    for (const int32_t* node = first; node < last; ++node) {
      const int32_t old = position[*node], fresh = old >> 31;  // All ones, if it has none.
      const int32_t own = position[*node] = old + (fresh & (found + 1));
      order[found] = *node;
      found -= fresh;
      reach = std::max(reach, at - own);
      *out++ = own;
    }
    counted_[at] = order[at] < last_target;
  }
  found_ = found;
  pacer.spend(int64_t{width} * (end - std::exchange(filled_, end)));
  layers_.push_back({end, reach + 1});
}

}  // namespace hopdist::search
