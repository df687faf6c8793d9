// Bitset loops of the search. A node's lanes are one cache line, so an edge costs one load and
// one OR. What bounds the loops is the memory system and mispredicted branches: rows are padded to
// whole steps, and lists are filtered by arithmetic instead of by branching.
#include "search/kernels.hpp"

#include "search/lane_vectors.hpp"
#include "search/node_filters.hpp"

namespace hopdist::search::HOPDIST_ISA {
namespace {

// Gives the i-th node of a chunk what gather(i, its lanes) adds, and then sorts them into lists.
template <class Gather>
[[gnu::noinline]] int64_t update(Step& step, const int32_t* nodes, int count, int32_t* kept,
                                 Gather gather) {
  const Lanes* const before = step.before;
  Lanes* const after = step.after;
  const Set spent(step.spent);
  Set gained(step.gained);
  std::uint8_t changed[chunk_size], unfinished[chunk_size];
  for (int64_t i = 0; i < count; ++i) {
    const int64_t node = nodes[i];
    const Set old(before[node]);
    Set now = old;
    gather(i, now);
    now.store(after[node]);
    changed[i] = gained.add_difference(now, old);
    unfinished[i] = now.lacks(spent);
  }
  gained.store(step.gained);
  step.changed_count += select(nodes, changed, true, count, step.changed + step.changed_count);
  int32_t done[chunk_size];
  std::uint8_t* const flags = step.flags;
  for (int i = select(nodes, unfinished, false, count, done); i-- > 0;) flags[done[i]] |= finished;
  return select(nodes, unfinished, true, count, kept);
}

// Adds the lanes of one or more steps of a row.
template <bool Prefetch>
[[gnu::always_inline]] inline void add_row(Set& now, const Lanes* before, const int32_t* row,
                                           std::uint32_t steps, const Set& spent) {
  const auto take_step = [&] {
    for (int k = 0; k < row_step; ++k) {
      if (Prefetch) __builtin_prefetch(before + row[read_ahead / 8 + k]);
      now.add(before[row[k]]);
    }
    row += row_step;
  };
  for (; __builtin_expect(steps > 4, 0); steps -= 2) {
    take_step();
    take_step();
    if (!now.lacks(spent)) return;  // A long row is left once it has nothing more to give.
  }
  do take_step();
  while (--steps > 0);
}

int64_t pull(Step& step, const std::uint32_t* starts, const int32_t* rows, const int32_t* nodes,
             int count, int32_t* kept, bool dense) {
  const Lanes* const before = step.before;
  const Set spent(step.spent);
  if (dense) {
    return update(step, nodes, count, kept, [=](int64_t i, Set& now) {
      const int64_t first = starts[nodes[i]];
      __builtin_prefetch(rows + first * row_step + read_ahead);
      add_row<true>(now, before, rows + first * row_step, starts[nodes[i] + 1] - first, spent);
    });
  }
  // Fetching the head of each row first shortens the chain of loads that wait for each other.
  int32_t heads[chunk_size][row_step];
  std::uint32_t steps[chunk_size];
  for (int64_t i = 0; i < count; ++i) {
    const int64_t node = nodes[i];
    __builtin_prefetch(before + node);
    __builtin_prefetch(step.after + node, 1);
    __builtin_memcpy(heads[i], rows + int64_t{starts[node]} * row_step, sizeof heads[i]);
    steps[i] = starts[node + 1] - starts[node];
  }
  return update(step, nodes, count, kept, [=, &heads, &steps](int64_t i, Set& now) {
    for (int k = 0; k < row_step; ++k) now.add(before[heads[i][k]]);
    if (__builtin_expect(steps[i] == 1, 1)) return;
    add_row<false>(now, before, rows + (starts[nodes[i]] + int64_t{1}) * row_step, steps[i] - 1,
                   spent);
  });
}

// What is left of the rows of a chunk's nodes, and the lanes that they have gathered so far.
struct Gathering {
  static constexpr int most = 32;  // The neighbours that a node reads in one round.
  Lanes sums[chunk_size];
  const int32_t *next[chunk_size], *end[chunk_size];
  int open[chunk_size];
};

// Each of `count` open nodes reads up to `quota` more neighbours, whose lanes were asked for some
// nodes earlier. Returns how many stay open.
template <bool Filter, bool First>
int gather_round(const Step& step, const uint64_t* wanted, const int32_t* nodes, Gathering& state,
                 int count, int quota) {
  constexpr int lead = 7, ring = lead + 1;
  const Lanes* const before = step.before;
  const Set spent(step.spent);
  struct Pick {
    const int32_t* row;
    uint64_t chosen;  // A bit for each entry to read.
  } picks[ring];
  std::uint8_t stays[chunk_size];
  for (int turn = 0; turn < count + lead; ++turn) {
    if (turn < count) {
      const int i = state.open[turn];
      const int32_t* const row = state.next[i];
      const int64_t size = state.end[i] - row > quota ? quota : state.end[i] - row;
      state.next[i] = row + size;
      if (First) {
        __builtin_prefetch(before + nodes[i]);
        __builtin_prefetch(step.after + nodes[i], 1);
        __builtin_prefetch(state.next[i + 2 * ring < count ? i + 2 * ring : i]);
      }
      // No store's address depends on the bitmap, or later loads might have to wait for it.
      uint64_t chosen = Filter ? 0 : (uint64_t{1} << size) - 1;
      for (int64_t k = 0; k < size; ++k) {
        const std::uint32_t node = row[k];
        const uint64_t use = Filter ? wanted[node / 64] >> node % 64 & 1 : 1;
        __builtin_prefetch(before + (node & -use), 0, 2);
        if (Filter) chosen |= use << k;
      }
      picks[turn % ring] = {row, chosen};
    }
    if (const int due = turn - lead; due >= 0) {
      const int i = state.open[due];
      Set sum(First ? before[nodes[i]] : state.sums[i]);
      for (auto [row, chosen] = picks[due % ring]; chosen != 0; chosen &= chosen - 1) {
        sum.add(before[row[__builtin_ctzll(chosen)]]);
      }
      sum.store(state.sums[i]);
      stays[due] = (state.next[i] < state.end[i]) & (sum.lacks(spent) != 0);
    }
  }
  return select(state.open, stays, true, count, state.open);
}

int64_t gather(Step& step, Csr rows, const uint64_t* wanted, const int32_t* nodes, int count,
               bool finishing) {
  Gathering state;
  for (int i = 0; i < count; ++i) {
    state.next[i] = rows.indices + rows.indptr[nodes[i]];
    state.end[i] = rows.indices + rows.indptr[nodes[i] + 1];
    state.open[i] = i;
  }
  const auto first = wanted ? gather_round<true, true> : gather_round<false, true>;
  const auto later = wanted ? gather_round<true, false> : gather_round<false, false>;
  int quota = finishing ? 4 : Gathering::most;
  for (int open = first(step, wanted, nodes, state, count, quota); open > 0;) {
    open = later(step, wanted, nodes, state, open, quota);
    if (quota < Gathering::most) quota *= 2;
  }
  int32_t kept[chunk_size];
  return update(step, nodes, count, kept, [&](int64_t i, Set& now) { now.add(state.sums[i]); });
}

int64_t push(Step& step, Csr graph, int32_t relays, int32_t sink, const int32_t* nodes, int count,
             int32_t* out) {
  const Lanes* const before = step.before;
  Lanes* const after = step.after;
  std::uint8_t* const flags = step.flags;
  for (int i = 0; i < count; ++i) {
    __builtin_prefetch(before + nodes[i]);
    __builtin_prefetch(graph.indices + graph.indptr[nodes[i]]);
  }
  int64_t size = 0;
  for (int i = 0; i < count; ++i) {
    const int32_t node = nodes[i];
    const Set lanes(before[node]);
    const auto give = [&](int32_t to) {
      Set sum(after[to]);
      sum.add(lanes);
      sum.store(after[to]);
      if (!out) return;
      const std::uint8_t old = flags[to];
      flags[to] = old | touched;
      out[size] = to;
      size += !(old & (touched | finished));
    };
    give(node);
    if (node >= relays) continue;
    const int32_t* const end = graph.indices + graph.indptr[node + 1];
    for (const int32_t* to = graph.indices + graph.indptr[node]; to < end; ++to) {
      give(*to < sink ? *to : sink);
    }
  }
  return size;
}

int64_t settle(Step& step, const int32_t* nodes, int count, int32_t* kept) {
  const Lanes* const after = step.after;
  return update(step, nodes, count, kept, [=](int64_t i, Set& now) { now.add(after[nodes[i]]); });
}

// Counts whole groups of 2^Level nodes, and returns how many nodes that took.
template <int Level>
int64_t count_nodes(const Step& step, const int32_t* nodes, int64_t count, Lanes* planes,
                    int depth) {
  const int64_t whole = count >> Level << Level;
  const auto gains = [=, before = step.before, after = step.after](int64_t i, int part) {
    return vectors(after[nodes[i]])[part] ^ vectors(before[nodes[i]])[part];
  };
  if (whole > 0) count_groups<Level>(gains, 0, whole, planes, depth);
  return whole;
}

void count(const Step& step, const int32_t* nodes, int64_t count, int shift, Counter& counter) {
  const int depth = make_room(counter, count << shift) - shift;
  Lanes* const planes = counter.planes + shift;
  int64_t done = count_nodes<4>(step, nodes, count, planes, depth);
  done += count_nodes<2>(step, nodes + done, count - done, planes, depth);
  count_nodes<0>(step, nodes + done, count - done, planes, depth);
}

void sum(const Counter& counter, const Segment* segments, int64_t count, int64_t* sums) {
  const int depth = bit_width(counter.bound);
  for (int64_t i = 0; i < count; ++i) {
    const Segment segment = segments[i];
    int64_t total = 0;
    for (int plane = depth; plane-- > 0;) {
      const uint64_t bits = counter.planes[plane].words[segment.word] & segment.mask;
      total = 2 * total + __builtin_popcountll(bits);
    }
    sums[i] = total;
  }
}

}  // namespace

const Kernels kernels = {pull, gather, push, settle, between, count, sum};

}  // namespace hopdist::search::HOPDIST_ISA
