// A sweep over a band. Its only branch is for the rare row that is too long.
#include "search/band_kernels.hpp"

#include "search/lane_vectors.hpp"

namespace hopdist::search::HOPDIST_ISA {
namespace {

template <int Width>
void sweep_rows(const Band& band, int64_t first, int64_t last, int shift, Counter& counter) {
  constexpr int level = 5, group = 1 << level, span = 2 * group;
  // The origin may lie outside the store, though no node of the band does.
  const auto origin = reinterpret_cast<std::uintptr_t>(band.store) + band.origin * sizeof(Lanes);
  const Lanes* const before = reinterpret_cast<const Lanes*>(origin);
  Lanes* const after = reinterpret_cast<Lanes*>(origin - band.slide * sizeof(Lanes));
  const Lanes* const ahead = before + band.slide + 16;
  const int32_t* const rows = band.rows;
  const uint64_t* const counted = band.counted;
  Lanes gains[span + group];
  const auto gain = [&gains](int64_t i, int part) { return vectors(gains[i])[part]; };
  int64_t waiting = 0;
  while (first < last) {
    Lanes* next = gains + waiting;
    const int64_t stop = last - first < span ? last : first + span;
    // Held in a register, this lets no store's address wait for a load.
    const uint64_t* const words = counted + first / 64;
    uint64_t targets = words[0] >> first % 64 | words[1] << 1 << (63 - first % 64);
    for (; first < stop; ++first, targets /= 2) {
      const int32_t* const row = rows + first * Width;
      __builtin_prefetch(ahead + first, 0, 2);
      const Set old(before[first]);
      Set now = old;
      if (__builtin_expect(row[0] >= 0, 1)) {
#pragma GCC unroll 8
        for (int k = 0; k < Width; ++k) now.add(before[row[k]]);
      } else {
        const int32_t* const own = band.long_rows + ~row[0];
        for (int k = 1; k <= own[0]; ++k) now.add(before[own[k]]);
      }
      now.store(after[first]);
      now.without(old).store(*next);
      next += targets & 1;
    }
    waiting = next - gains;
    for (; first == last && waiting % group != 0; ++waiting) gains[waiting] = Lanes{};
    const int64_t whole = waiting / group * group;
    if (whole == 0) continue;
    waiting -= whole;
    const int depth = make_room(counter, whole << shift);
    count_groups<level>(gain, waiting, whole, counter.planes + shift, depth - shift);
  }
}

void sweep(const Band& band, int32_t first, int32_t last, int shift, Counter& counter) {
  const auto chosen = band.width == 3   ? sweep_rows<3>
                      : band.width == 4 ? sweep_rows<4>
                      : band.width == 6 ? sweep_rows<6>
                                        : sweep_rows<widest_band_row>;
  chosen(band, first, last, shift, counter);
}

}  // namespace

const BandKernels band_kernels = {sweep};

}  // namespace hopdist::search::HOPDIST_ISA
