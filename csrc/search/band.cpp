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
//
// In a bipartite graph, such as a grid, the sources on one side start a step late. All lanes then
// reach one side in even steps and the other in odd ones. So each side has a band of its own, and a
// step sweeps only one of them, in place.
#include "search/band.hpp"

#include <cstring>

namespace hopdist::search {
namespace {

using std::int32_t;
using std::int64_t;

constexpr int32_t nodes_between_checks = 1 << 14;

// Positions after a range. A layer writes one node past its end, and a short row up to 5 entries.
constexpr int32_t spare = 2;

bool is_full(const Lanes& lanes) {
  std::uint64_t all = ~std::uint64_t{0};
  for (const std::uint64_t word : lanes.words) all &= word;
  return ~all == 0;
}

}  // namespace

void BandSearch::run(Job& job, const Query& query, const Layout& layout, const Targets& targets,
                     int64_t first, int64_t count, Ledger& ledger) {
  if (layout.n > capacity_) {
    const std::size_t size = layout.n + std::size_t{2} * spare;
    capacity_ = 0;
    ranges_[0] = ranges_[1] = {};
    lanes_ = make_buffer<Lanes>(2 * size);
    order_ = make_buffer<int32_t>(size);
    rows_ = make_buffer<int32_t>(size * widest_band_row);
    counted_.resize(size / 64 + 2);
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
    if (layout.sides.empty() || query.sums.total) {
      search(pacer, layout, next[-1], last_target);
    } else {
      search_by_sides(pacer, layout, next[-1], last_target);
    }
    tally_.finish();
  }
}

void BandSearch::start(int32_t second_first) {
  for (const Range& range : ranges_) {
    for (int32_t at = range.first; at < range.found; ++at) position_[order_[at]] = -1;
  }
  ranges_[0] = {};
  ranges_[1] = {second_first, second_first, second_first};
  long_rows_.clear();
  blank_ = {};
  for (auto lane = sources_.size(); lane < lane_count; ++lane) {
    blank_.words[lane / 64] |= 1ull << lane % 64;
  }
}

void BandSearch::add_source(int lane, Range& range) {
  const int32_t at = range.found++;
  position_[order_[at] = sources_[lane]] = at;
  lanes_[at] = blank_;
  lanes_[at].words[lane / 64] |= 1ull << lane % 64;
}

void BandSearch::search(Pacer& pacer, const Layout& layout, int32_t first_target,
                        int32_t last_target) {
  start(0);
  Range& all = ranges_[0];
  const auto count = static_cast<int32_t>(sources_.size());
  for (int lane = 0; lane < count; ++lane) add_source(lane, all);
  layers_.clear();
  const auto widen = [&] {
    const int32_t reach = add_layer(pacer, layout, last_target, all, all);
    layers_.push_back({all.filled, reach + 1});
  };
  widen();

  // The band starts at position `low`, in layer `oldest`, and its lanes at `place` in the store.
  Lanes* const store = lanes_.get();
  int32_t low = 0, written = count, targets_left = last_target - first_target;
  int64_t place = 0;
  std::size_t oldest = 0;
  // Only rows that are no undirected graph could take more steps than there are nodes.
  for (int32_t length = 1; targets_left > 0 && low < all.found && length <= all.found; ++length) {
    if (all.filled < all.found) widen();
    while (layers_[oldest].end <= low) ++oldest;
    int64_t slide = 0;
    for (std::size_t i = oldest; i < layers_.size(); ++i) {
      slide = std::max<int64_t>(slide, layers_[i].reach);
    }
    const int64_t room = 2 * (capacity_ + int64_t{1}) - (all.found - low);
    if (place < slide || place > room) {
      const int64_t fresh = std::min(room, 4 * slide);
      const int64_t behind = std::min(place, slide);  // These may have finished just now.
      std::memmove(store + fresh - behind, store + place - behind,
                   (behind + written - low) * sizeof(Lanes));
      place = fresh;
    }
    std::fill(store + place + (written - low), store + place + (all.found - low), blank_);
    sweep(pacer, layout, place - low, slide, low, count, all.filled);
    written = all.filled;
    for (place -= slide; low < written && is_full(store[place]); ++place) {
      targets_left -= is_counted(low++);
    }
  }
}

void BandSearch::search_by_sides(Pacer& pacer, const Layout& layout, int32_t first_target,
                                 int32_t last_target) {
  start(layout.first_side_size + spare);
  const int early = layout.sides[sources_[0]];
  Lanes late{};
  for (int lane = 0; lane < static_cast<int>(sources_.size()); ++lane) {
    const int side = layout.sides[sources_[lane]];
    add_source(lane, ranges_[side]);
    late.words[lane / 64] |= std::uint64_t{side != early} << lane % 64;
  }
  tally_.delay(late);
  const int32_t sources_ends[2] = {ranges_[0].found, ranges_[1].found};
  const auto widen = [&](int side) {
    Range& other = ranges_[!side];
    const int32_t found = other.found;
    add_layer(pacer, layout, last_target, ranges_[side], other);
    std::fill(&lanes_[found], &lanes_[other.found], blank_);
  };
  widen(early);

  int32_t lows[2] = {0, ranges_[1].first}, targets_left = last_target - first_target;
  for (int64_t step = 1; targets_left > 0 && step <= layout.n + int64_t{1}; ++step) {
    const int side = (early + step) % 2;
    widen(side);
    const int32_t last = ranges_[side].filled;
    int32_t& low = lows[side];
    sweep(pacer, layout, 0, 0, low, sources_ends[side], last);
    while (low < last && is_full(lanes_[low])) targets_left -= is_counted(low++);
  }
}

// One step, for the positions from `first` to `last`.
void BandSearch::sweep(Pacer& pacer, const Layout& layout, int64_t origin, int64_t slide,
                       int32_t first, int32_t sources_end, int32_t last) {
  const BandKernels& kernels = HOPDIST_ACTIVE_KERNELS(band_kernels);
  const Band band{lanes_.get(),      origin,         slide, layout.band_width, rows_.get(),
                  long_rows_.data(), counted_.data()};
  for (int32_t end; first < last; first = end) {
    const bool sources = first < sources_end;
    end = sources ? sources_end : first + std::min(nodes_between_checks, last - first);
    kernels.sweep(band, first, end, layout.symmetric && !sources, tally_.counter());
    pacer.spend(end - first);
  }
  tally_.end_step({});
}

// Fills the rows of the nodes that were found last in one range, and so finds the next, which go
// `to` a range. Returns the most that one of these rows points back.
int32_t BandSearch::add_layer(Pacer& pacer, const Layout& layout, int32_t last_target, Range& from,
                              Range& to) {
  const Csr graph = layout.out();
  const int width = layout.band_width;
  int32_t* const order = order_.get();
  int32_t* const position = position_.data();
  const int32_t end = from.found;
  int32_t found = to.found, reach = 0;
  for (int32_t at = from.filled; at < end; ++at) {
    if (at + 8 < end) {
      __builtin_prefetch(graph.indptr + order[at + 8]);
      __builtin_prefetch(graph.indices + graph.indptr[order[at + 4]]);
    }
    const int32_t* const first = graph.indices + graph.indptr[order[at]];
    const int32_t* const last = graph.indices + graph.indptr[order[at] + 1];
    int32_t* out = &rows_[int64_t{at} * width];
    if (last - first > width) {
      to.found = found;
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
    std::uint64_t& word = counted_[at / 64];
    word = (word & ~(1ull << at % 64)) | std::uint64_t{order[at] < last_target} << at % 64;
  }
  to.found = found;
  pacer.spend(int64_t{width} * (end - std::exchange(from.filled, end)));
  return reach;
}

}  // namespace hopdist::search
