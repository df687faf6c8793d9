// Bitset loops of the search. A node's lanes are one cache line, so an edge costs one load and
// one OR. What bounds the loops is the memory system and mispredicted branches: rows are padded to
// whole steps, and lists are filtered by arithmetic instead of by branching.
//
// New lanes are counted with carry-save adders (Harley and Seal's method): sixteen bitsets are
// reduced to one of weight sixteen by fifteen adders of two instructions each, and bits are
// counted only once a length, on the few planes of the result.
#include "search/kernels.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

namespace hopdist::search::HOPDIST_ISA {
namespace {

using std::int32_t;
using std::int64_t;
using std::uint64_t;

using Vector = long long __attribute__((vector_size(HOPDIST_VECTOR_BYTES), may_alias));
constexpr int parts = sizeof(Lanes) / sizeof(Vector);

const Vector* vectors(const Lanes& lanes) { return reinterpret_cast<const Vector*>(&lanes); }
Vector* vectors(Lanes& lanes) { return reinterpret_cast<Vector*>(&lanes); }

// A byte that is nonzero if the vector is.
std::uint8_t any(Vector v) {
#if defined(__AVX512F__)
  return _mm512_test_epi64_mask(v, v);
#elif defined(__AVX2__)
  return !_mm256_testz_si256(v, v);
#else
  return (v[0] | v[1]) != 0;
#endif
}

#ifdef __AVX512F__

// Lists the nodes for which test(i, sixteen nodes from the i-th, those that exist) has a bit.
template <class Test>
int compress(const int32_t* nodes, int count, int32_t* out, Test test) {
  int size = 0;
  for (int i = 0; i < count; i += 16) {
    const auto exist = static_cast<__mmask16>(_bzhi_u32(~0u, count - i));
    const __m512i some = _mm512_maskz_loadu_epi32(exist, nodes + i);
    const __mmask16 chosen = test(i, some, exist);
    _mm512_mask_storeu_epi32(out + size, exist, _mm512_maskz_compress_epi32(chosen, some));
    size += __builtin_popcount(chosen);
  }
  return size;
}

// Lists the nodes whose byte is nonzero, or else the others, and returns how many there are.
int select(const int32_t* nodes, const std::uint8_t* bytes, bool nonzero, int count, int32_t* out) {
  return compress(nodes, count, out, [=](int i, __m512i, __mmask16 exist) -> __mmask16 {
    const __m128i some = _mm_maskz_loadu_epi8(exist, bytes + i);
    return _mm_test_epi8_mask(some, some) ^ (nonzero ? 0 : exist);
  });
}

int between(const int32_t* nodes, int count, int32_t low, int32_t high, int32_t* out) {
  return compress(nodes, count, out, [=](int, __m512i some, __mmask16 exist) {
    const __mmask16 above = _mm512_mask_cmpge_epi32_mask(exist, some, _mm512_set1_epi32(low));
    return _mm512_mask_cmplt_epi32_mask(above, some, _mm512_set1_epi32(high));
  });
}

#else

template <class Test>
int compress(const int32_t* nodes, int count, int32_t* out, Test test) {
  int64_t size = 0;
#pragma GCC unroll 4
  for (int64_t i = 0; i < count; ++i) {
    const int32_t node = nodes[i];
    out[size] = node;
    size += test(i, node);
  }
  return static_cast<int>(size);
}

int select(const int32_t* nodes, const std::uint8_t* bytes, bool nonzero, int count, int32_t* out) {
  return compress(nodes, count, out, [=](int64_t i, int32_t) { return bytes[i] ^ !nonzero; });
}

int between(const int32_t* nodes, int count, int32_t low, int32_t high, int32_t* out) {
  return compress(nodes, count, out, [=](int64_t, int32_t node) {
    return static_cast<std::uint32_t>(node - low) < static_cast<std::uint32_t>(high - low);
  });
}

#endif

// Lanes, held in registers.
struct Set {
  Vector part[parts];

  explicit Set(const Lanes& lanes) {
#pragma GCC unroll 4
    for (int p = 0; p < parts; ++p) part[p] = vectors(lanes)[p];
  }
  void store(Lanes& lanes) const {
#pragma GCC unroll 4
    for (int p = 0; p < parts; ++p) vectors(lanes)[p] = part[p];
  }
  void add(const Set& other) {
    for (int p = 0; p < parts; ++p) part[p] |= other.part[p];
  }
  void add(const Lanes& lanes) { add(Set(lanes)); }

  // Whether some lane is neither here nor in `other`.
  std::uint8_t lacks(const Set& other) const {
    Vector missing{};
    for (int p = 0; p < parts; ++p) missing |= ~(part[p] | other.part[p]);
    return any(missing);
  }

  // Adds the lanes that are in `now` but not in `old`, and tells whether there are any.
  std::uint8_t add_difference(const Set& now, const Set& old) {
    Vector all{};
    for (int p = 0; p < parts; ++p) {
      all |= now.part[p] ^ old.part[p];
      part[p] |= now.part[p] ^ old.part[p];
    }
    return any(all);
  }
};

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
  int32_t picks[ring][Gathering::most];
  int sizes[ring], kept = 0;
  for (int turn = 0; turn < count + lead; ++turn) {
    if (turn < count) {
      const int i = state.open[turn];
      const int32_t* at = state.next[i];
      const int32_t* const stop = state.end[i] - at > quota ? at + quota : state.end[i];
      int32_t* const picked = picks[turn % ring];
      int64_t size = 0;
      if (First) {
        __builtin_prefetch(before + nodes[i]);
        __builtin_prefetch(step.after + nodes[i], 1);
        __builtin_prefetch(state.next[i + 2 * ring < count ? i + 2 * ring : i]);
      }
      for (; at < stop; ++at) {
        const std::uint32_t node = picked[size] = *at;
        const uint64_t use = Filter ? wanted[node / 64] >> node % 64 & 1 : 1;
        __builtin_prefetch(before + (node & -use), 0, 2);
        size += use;
      }
      state.next[i] = stop;
      sizes[turn % ring] = static_cast<int>(size);
    }
    if (const int due = turn - lead; due >= 0) {
      const int i = state.open[due];
      Set sum(First ? before[nodes[i]] : state.sums[i]);
      for (int k = 0; k < sizes[due % ring]; ++k) sum.add(before[picks[due % ring][k]]);
      sum.store(state.sums[i]);
      state.open[kept] = i;
      kept += (state.next[i] < state.end[i]) & (sum.lacks(spent) != 0);
    }
  }
  return kept;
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

int bit_width(int64_t number) { return number ? 64 - __builtin_clzll(number) : 0; }

// A full adder in each lane: adds a and b to `sum`, and returns the carry.
Vector add(Vector& sum, Vector a, Vector b) {
#ifdef __AVX512F__
  const Vector carry = _mm512_ternarylogic_epi64(sum, a, b, 0xe8);
  sum = _mm512_ternarylogic_epi64(sum, a, b, 0x96);
#else
  const Vector carry = (sum & a) | ((sum ^ a) & b);
  sum ^= a ^ b;
#endif
  return carry;
}

// Adds 2^Level bitsets to the planes `low`, and returns the carry out of the last.
template <int Level, class Gains>
[[gnu::always_inline]] inline Vector add_many(Vector* low, const Gains& gains, int64_t first) {
  if constexpr (Level == 0) {
    return gains(first);
  } else {
    const Vector a = add_many<Level - 1>(low, gains, first);
    const Vector b = add_many<Level - 1>(low, gains, first + (1 << (Level - 1)));
    return add(low[Level - 1], a, b);
  }
}

// Counts whole groups of 2^Level nodes into `planes`, and returns how many nodes that took.
template <int Level>
int64_t count_groups(const Step& step, const int32_t* nodes, int64_t count, Lanes* planes,
                     int depth) {
  const int64_t whole = count >> Level << Level;
  if (whole == 0) return 0;
  const Lanes *const before = step.before, *const after = step.after;
  for (int p = 0; p < parts; ++p) {
    const auto gains = [=](int64_t i) {
      return vectors(after[nodes[i]])[p] ^ vectors(before[nodes[i]])[p];
    };
    Vector low[Level + 1];
    for (int plane = 0; plane < Level; ++plane) low[plane] = vectors(planes[plane])[p];
    for (int64_t first = 0; first < whole; first += 1 << Level) {
      Vector carry = add_many<Level>(low, gains, first);
      for (int plane = Level; plane < depth; ++plane) {
        const Vector old = vectors(planes[plane])[p];
        vectors(planes[plane])[p] = old ^ carry;
        carry &= old;
      }
    }
    for (int plane = 0; plane < Level; ++plane) vectors(planes[plane])[p] = low[plane];
  }
  return whole;
}

void count(const Step& step, const int32_t* nodes, int64_t count, int shift, Counter& counter) {
  const int used = bit_width(counter.bound);
  counter.bound += count << shift;
  const int depth = bit_width(counter.bound);
  for (int plane = used; plane < depth; ++plane) counter.planes[plane] = Lanes{};
  Lanes* const planes = counter.planes + shift;
  int64_t done = count_groups<4>(step, nodes, count, planes, depth - shift);
  done += count_groups<2>(step, nodes + done, count - done, planes, depth - shift);
  count_groups<0>(step, nodes + done, count - done, planes, depth - shift);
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
