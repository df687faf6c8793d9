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

#include "scan/scan.hpp"

namespace hopdist::scan {
namespace {

constexpr std::size_t chunk_bytes = 1 << 18;

// Reads lines that all end with '\n', which stops every loop in place of a bounds check.
class LineParser {
 public:
  LineParser(const Layout& layout, const char* start) : layout_(layout), at_(start) {}

  // Returns the end of what it wrote, or null at a line that is not plain.
  std::int64_t* parse(const char* end, std::int64_t* out) {
    for (; at_ < end; ++at_) {
      const char* line = at_;
      while (*at_ == ' ' || *at_ == '\t') ++at_;
      if (*at_ == '\n') continue;
      if (!is_digit(*at_) && layout_.comments.find(*at_) != std::string_view::npos) {
        while (*at_ != '\n') ++at_;
        continue;
      }
      at_ = line;
      if (!row(out)) return nullptr;
      out += 2;
    }
    return out;
  }

 private:
  static bool is_digit(char c) { return c >= '0' && c <= '9'; }
  bool spaced() const { return layout_.delimiter == ' '; }
  bool is_padding(char c) const { return c == ' ' || (c == '\t' && layout_.delimiter != '\t'); }

  bool ends_cell(char c) const {
    return c == '\n' || c == layout_.delimiter || (c == '\t' && spaced());
  }

  void skip_padding() {
    while (is_padding(*at_)) ++at_;
  }

  bool row(std::int64_t* out) {
    skip_padding();
    for (int column = 0; column < layout_.width; ++column) {
      if (column == layout_.tail_column || column == layout_.head_column) {
        if (!integer(out[column == layout_.head_column])) return false;
      } else {
        if (spaced() && (*at_ == '\n' || starts_remark(*at_))) return false;
        for (; !ends_cell(*at_); ++at_) {
          if (*at_ == '"') return false;
        }
      }
      if (!spaced()) skip_padding();
      if (!ends_cell(*at_)) return false;
      if (!spaced() && column + 1 < layout_.width && *at_++ == '\n') return false;
      skip_padding();
    }
    if (spaced() && starts_remark(*at_)) {
      while (*at_ != '\n') ++at_;
    }
    return *at_ == '\n';
  }

  // A trailing comment, or the attribute dictionary that NetworkX writes.
  static bool starts_remark(char c) { return c == '#' || c == '%' || c == '{'; }

  bool integer(std::int64_t& result) {
    const char* first = at_;
    std::uint64_t value = 0;
    for (; is_digit(*at_); ++at_) value = 10 * value + static_cast<unsigned>(*at_ - '0');
    const std::ptrdiff_t digits = at_ - first;
    result = static_cast<std::int64_t>(value);
    return digits == 1 || (digits > 1 && digits <= 19 && *first != '0' && result >= 0);
  }

  const Layout layout_;
  const char* at_;
};

std::vector<std::string_view> chunks_of(std::string_view text) {
  std::vector<std::string_view> chunks;
  while (!text.empty()) {
    const std::size_t size = text.find('\n', std::min(chunk_bytes, text.size() - 1)) + 1;
    chunks.push_back(text.substr(0, size));
    text.remove_prefix(size);
  }
  return chunks;
}

// Counting in bytes lets the compiler use every lane of a vector.
std::int64_t count_lines(std::string_view text) {
  std::int64_t total = 0;
  for (std::size_t start = 0; start < text.size(); start += 240) {
    std::uint8_t count = 0;
    for (const char c : text.substr(start, 240)) count += c == '\n';
    total += count;
  }
  return total;
}

}  // namespace

std::optional<Block<std::int64_t>> parse_edges(Job& job, std::string_view text,
                                               const Layout& layout) {
  if (text.empty() || text.back() != '\n') return std::nullopt;
  for (std::int64_t line = 0; line < layout.skipped_lines && !text.empty(); ++line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  const std::vector<std::string_view> chunks = chunks_of(text);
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
    const char* first = chunks[i].data();
    if (const std::int64_t* end = LineParser(layout, first).parse(first + chunks[i].size(), out)) {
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
