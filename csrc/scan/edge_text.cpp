// Parses an edge list whose node names are all plain integers.
//
// The text is cut at line ends into chunks. A first pass counts each chunk's lines, which tells it
// where to write; a second parses the chunks in parallel; the gaps that comments and blank lines
// left are then closed. A line is plain if it has the expected number of cells, no quote, and two
// names written as Python would print a non-negative integer. At any other line the scanner gives
// up, and leaves the file to the general reader, which knows what to make of it or what to say.
#include <algorithm>
#include <atomic>
#include <cstring>

#include "scan/lines.hpp"
#include "scan/scan.hpp"

namespace hopdist::scan {
namespace {

constexpr std::size_t chunk_bytes = 1 << 18;

bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Reads a chunk whose last character ends a line, which stops every loop in place of a bounds
// check.
template <bool spaced>
class LineParser {
 public:
  LineParser(const Layout& layout, std::string_view chunk)
      : layout_(layout), at_(chunk.data()), end_(chunk.data() + chunk.size()) {}

  // Returns the end of what it wrote, or null at a line that is not plain.
  std::int64_t* parse(std::int64_t* out) {
    for (; at_ < end_; ++at_) {
      if (!is_digit(*at_)) {
        const char* line = at_;
        while (*at_ == ' ' || *at_ == '\t') ++at_;
        if (ends_line(*at_)) continue;
        if (layout_.comments.find(*at_) != std::string_view::npos) {
          if (at_[1] >= 'A' && at_[1] <= 'Z') return nullptr;  // Perhaps a spreadsheet's #REF!.
          while (!ends_line(*at_)) ++at_;
          continue;
        }
        at_ = line;
        skip_padding();
      }
      if (!row(out)) return nullptr;
      out += 2;
      if (*at_ == '\r' && at_ + 1 < end_ && at_[1] == '\n') ++at_;
    }
    return out;
  }

 private:
  bool ends_cell(char c) const {
    return ends_line(c) || (spaced ? c == ' ' || c == '\t' : c == layout_.delimiter);
  }

  void skip_padding() {
    while (*at_ == ' ' || (*at_ == '\t' && layout_.delimiter != '\t')) ++at_;
  }

  bool row(std::int64_t* out) {
    for (int column = 0; column < layout_.width; ++column) {
      if (column == layout_.tail_column || column == layout_.head_column) {
        if (!integer(out[column == layout_.head_column])) return false;
      } else {
        if (spaced && (ends_line(*at_) || starts_remark(*at_))) return false;
        for (; !ends_cell(*at_); ++at_) {
          if (*at_ == '"') return false;
        }
      }
      // Nearly always, one delimiter and a digit come next, or the end of the row.
      if (column + 1 == layout_.width) {
        if (ends_line(*at_)) return true;
      } else if (!ends_line(*at_) && ends_cell(*at_) && is_digit(at_[1])) {
        ++at_;
        continue;
      }
      if (!spaced) skip_padding();
      if (!ends_cell(*at_)) return false;
      if (!spaced && column + 1 < layout_.width && ends_line(*at_++)) return false;
      skip_padding();
    }
    if (spaced && starts_remark(*at_)) {
      while (!ends_line(*at_)) ++at_;
    }
    return ends_line(*at_);
  }

  bool integer(std::int64_t& result) {
    const char* first = at_;
    std::uint64_t value = 0;
    while (end_ - at_ >= 8 && eight_digits(value)) {
    }
    for (; is_digit(*at_); ++at_) value = 10 * value + static_cast<unsigned>(*at_ - '0');
    const std::ptrdiff_t digits = at_ - first;
    result = static_cast<std::int64_t>(value);
    return digits == 1 || (digits > 1 && digits <= 19 && *first != '0' && result >= 0);
  }

  // Appends the digits among the next eight bytes to `value`, with no branch on how many they
  // are, and says whether all were. Neighbouring digits merge into pairs, fours and then eight.
  bool eight_digits(std::uint64_t& value) {
    static constexpr std::uint32_t powers[] = {1,      10,      100,      1000,     10000,
                                               100000, 1000000, 10000000, 100000000};
    std::uint64_t word;
    std::memcpy(&word, at_, 8);
#if __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    word ^= 0x3030303030303030;
    const std::uint64_t others = (word | (word + 0x7676767676767676)) & 0x8080808080808080;
    const int count = others ? __builtin_ctzll(others) / 8 : 8;
    if (count == 0) return false;
    word <<= 64 - 8 * count;
    word = (word * 10 + (word >> 8)) & 0x00ff00ff00ff00ff;
    word = (word * 100 + (word >> 16)) & 0x0000ffff0000ffff;
    value = value * powers[count] + ((word * 10000 + (word >> 32)) & 0xffffffff);
    at_ += count;
    return count == 8;
  }

  const Layout layout_;
  const char* at_;
  const char* const end_;
};

// Flattening keeps the parser's position in a register.
[[gnu::flatten]] std::int64_t* parse_chunk(const Layout& layout, std::string_view chunk,
                                           std::int64_t* out) {
  if (layout.delimiter == ' ') return LineParser<true>(layout, chunk).parse(out);
  return LineParser<false>(layout, chunk).parse(out);
}

std::vector<std::string_view> chunks_of(std::string_view text) {
  std::vector<std::string_view> chunks;
  for (; !text.empty(); text.remove_prefix(chunks.back().size())) {
    chunks.push_back(text.substr(0, through_line(text, chunk_bytes)));
  }
  return chunks;
}

// Counting in bytes lets the compiler use every lane of a vector.
std::int64_t count_lines(std::string_view chunk) {
  std::int64_t total = 1;
  for (std::size_t start = 0; start + 1 < chunk.size(); start += 240) {
    const std::size_t stop = std::min(start + 240, chunk.size() - 1);
    std::uint8_t count = 0;
    for (std::size_t i = start; i < stop; ++i) {
      count += (chunk[i] == '\n') | ((chunk[i] == '\r') & (chunk[i + 1] != '\n'));
    }
    total += count;
  }
  return total;
}

}  // namespace

std::optional<Block<std::int64_t>> parse_edges(Job& job, std::string_view text,
                                               const Layout& layout) {
  if (text.empty() || !ends_line(text.back())) return std::nullopt;
  const std::vector<std::string_view> chunks = chunks_of(below(text, layout.skipped_lines));
  const auto count = static_cast<std::int64_t>(chunks.size());

  std::vector<std::int64_t> starts(count + 1), sizes(count);
  parallel_for(job, count,
               [&](std::int64_t i, int) { starts[i + 1] = 2 * count_lines(chunks[i]); });
  for (std::int64_t i = 0; i < count; ++i) starts[i + 1] += starts[i];

  Block<std::int64_t> ids(starts[count]);
  std::atomic<bool> plain{true};
  parallel_for(job, count, [&](std::int64_t i, int) {
    if (!plain) return;
    std::int64_t* out = ids.data.get() + starts[i];
    if (const std::int64_t* end = parse_chunk(layout, chunks[i], out)) {
      sizes[i] = end - out;
    } else {
      plain = false;
    }
  });
  if (!plain) return std::nullopt;

  ids.size = 0;
  for (std::int64_t i = 0; i < count; ids.size += sizes[i++]) {
    job.check();
    if (ids.size == starts[i]) continue;
    std::memmove(ids.data.get() + ids.size, ids.data.get() + starts[i],
                 sizes[i] * sizeof(std::int64_t));
  }
  return ids;
}

}  // namespace hopdist::scan
