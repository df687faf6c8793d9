// Parses an edge list whose node names are any text, and numbers the names in their order.
//
// A hash table holds views of the distinct names, which lie side by side. Names are looked up a
// batch at a time, so that the slots can be fetched ahead. A line is plain if it has the expected
// number of cells, two names that are not empty, and no quotes but those round a whole cell. At any
// other line, or a comment that could be a row, the scanner leaves the file to the general reader.
#include <algorithm>
#include <functional>
#include <limits>
#include <stdexcept>

#include "scan/lines.hpp"
#include "scan/scan.hpp"

namespace hopdist::scan {
namespace {

constexpr std::size_t batch = 1 << 10, ahead = 16, between_checks = 1 << 16, slab = 1 << 16;

// Reads a text whose last character ends a line, which stops every loop.
class NameParser {
 public:
  NameParser(const Layout& layout, std::string_view text)
      : layout_(layout),
        spaced_(layout.delimiter == ' '),
        at_(text.data()),
        end_(text.data() + text.size()) {}

  bool done() const { return at_ == end_; }

  // Appends the ends of the next line, if it has any, and says whether it was plain.
  bool line(std::vector<std::string_view>& ends) {
    const char* start = at_;
    while (*at_ == ' ' || *at_ == '\t') ++at_;
    if (is_comment(*at_)) {
      if (at_[1] != ' ' && !ends_line(at_[1]) && !is_comment(at_[1])) return false;
      while (!ends_line(*at_)) ++at_;
    } else if (!ends_line(*at_)) {
      at_ = start;
      if (!row(ends)) return false;
    }
    ++at_;
    return true;
  }

 private:
  bool is_comment(char c) const {
    return !ends_line(c) && std::count(layout_.comments.begin(), layout_.comments.end(), c);
  }
  bool is_padding(char c) const { return c == ' ' || (c == '\t' && layout_.delimiter != '\t'); }
  bool ends_cell(char c) const {
    return ends_line(c) || c == layout_.delimiter || (spaced_ && c == '\t');
  }

  bool row(std::vector<std::string_view>& ends) {
    std::string_view tail, head, other;
    for (int column = 0; column < layout_.width; ++column) {
      if (column > 0 && ends_line(*at_++)) return false;
      while (is_padding(*at_)) ++at_;
      if (spaced_ && (ends_line(*at_) || (column > 1 && starts_remark(*at_)))) return false;
      const bool is_tail = column == layout_.tail_column, is_head = column == layout_.head_column;
      if (!cell(is_tail ? tail : is_head ? head : other)) return false;
    }
    while (is_padding(*at_)) ++at_;
    if (spaced_ && starts_remark(*at_)) {
      while (!ends_line(*at_)) ++at_;
    }
    ends.push_back(tail);
    ends.push_back(head);
    return ends_line(*at_) && !tail.empty() && !head.empty();
  }

  bool cell(std::string_view& result) {
    const bool quoted = *at_ == '"';
    const char* first = at_ += quoted;
    while (*at_ != '"' && !(quoted ? ends_line(*at_) : ends_cell(*at_))) ++at_;
    const char* last = at_;
    if (quoted != (*at_ == '"')) return false;
    at_ += quoted;
    while (!spaced_ && is_padding(*at_)) ++at_;
    while (first < last && (*first == ' ' || *first == '\t')) ++first;
    while (first < last && (last[-1] == ' ' || last[-1] == '\t')) --last;
    result = {first, static_cast<std::size_t>(last - first)};
    return ends_cell(*at_);
  }

  const Layout layout_;
  const bool spaced_;
  const char* at_;
  const char* const end_;
};

}  // namespace

// Numbers names in the order in which they are first seen. Open addressing, at most half full.
class NameNumbering::Table {
 public:
  std::vector<std::string_view> names;

  void number(const std::vector<std::string_view>& ends, std::vector<std::int32_t>& codes) {
    if (names.size() + ends.size() >= std::numeric_limits<std::int32_t>::max()) {
      throw std::length_error("a graph can have at most 2147483646 nodes");
    }
    while (2 * (names.size() + ends.size()) > slots_.size()) grow();
    hashes_.assign(ends.size() + 2 * ahead, 0);
    std::transform(ends.begin(), ends.end(), hashes_.begin(), std::hash<std::string_view>());
    const std::size_t mask = slots_.size() - 1;
    for (std::size_t i = 0; i < ends.size(); ++i) {
      __builtin_prefetch(&slots_[hashes_[i + 2 * ahead] & mask]);
      __builtin_prefetch(slots_[hashes_[i + ahead] & mask].name.data());
      const auto hash = static_cast<std::uint32_t>(hashes_[i]);
      std::size_t at = hash & mask;
      while (slots_[at].number >= 0 && (slots_[at].hash != hash || slots_[at].name != ends[i])) {
        at = (at + 1) & mask;
      }
      if (slots_[at].number < 0) {
        slots_[at] = {keep(ends[i]), hash, static_cast<std::int32_t>(names.size())};
        names.push_back(slots_[at].name);
      }
      codes.push_back(slots_[at].number);
    }
  }

  // Leaves only the copies, of which the result has views.
  std::vector<std::string_view> take_names() {
    slots_ = std::vector<Slot>(batch);
    return std::exchange(names, {});
  }

 private:
  struct Slot {
    std::string_view name;
    std::uint32_t hash = 0;
    std::int32_t number = -1;
  };

  std::string_view keep(std::string_view name) {
    if (name.size() > room_) {
      copies_.push_back(make_buffer<char>(room_ = std::max(name.size(), slab)));
    }
    char* const copy = copies_.back().get() + (room_ -= name.size());
    return {copy, name.copy(copy, name.size())};
  }

  void grow() {
    std::vector<Slot> larger(2 * slots_.size());
    for (const Slot& slot : slots_) {
      if (slot.number < 0) continue;
      std::size_t at = slot.hash & (larger.size() - 1);
      while (larger[at].number >= 0) at = (at + 1) & (larger.size() - 1);
      larger[at] = slot;
    }
    slots_ = std::move(larger);
  }

  std::vector<Slot> slots_{batch};
  std::vector<std::size_t> hashes_;
  std::vector<Buffer<char>> copies_;
  std::size_t room_ = 0;  // At the start of the last of them.
};

NameNumbering::NameNumbering() : table_(std::make_unique<Table>()) {}
NameNumbering::~NameNumbering() = default;

std::int64_t NameNumbering::size() const { return static_cast<std::int64_t>(table_->names.size()); }

std::optional<std::vector<std::int32_t>> NameNumbering::add(Job& job, std::string_view text,
                                                            const Layout& layout) {
  if (text.empty() || !ends_line(text.back())) return std::nullopt;
  NameParser parser(layout, below(text, layout.skipped_lines));
  std::vector<std::int32_t> codes;
  for (std::vector<std::string_view> ends; !parser.done(); ends.clear()) {
    job.check();
    for (std::size_t line = 0; line < batch && !parser.done(); ++line) {
      if (!parser.line(ends)) return std::nullopt;
    }
    table_->number(ends, codes);
  }
  return codes;
}

// The order of UTF-8's bytes is that of the characters. A name's first eight, kept beside it,
// settle most comparisons.
std::vector<std::string_view> NameNumbering::finish(Job& job, std::int32_t* codes,
                                                    std::int64_t count) {
  const std::vector<std::string_view> names = table_->take_names();
  const auto n = static_cast<std::int32_t>(names.size());
  std::vector<std::pair<std::uint64_t, std::int32_t>> order(n);
  for (std::int32_t i = 0; i < n; ++i) {
    const std::string_view name = names[i];
    order[i].second = i;
    for (std::size_t k = 0; k < 8; ++k) {
      order[i].first = order[i].first << 8 | (k < name.size() ? name[k] & 0xff : 0);
    }
  }
  std::size_t comparisons = 0;
  std::sort(order.begin(), order.end(), [&](const auto& a, const auto& b) {
    if (++comparisons % between_checks == 0) job.check();
    return a.first != b.first ? a.first < b.first : names[a.second] < names[b.second];
  });
  std::vector<std::string_view> sorted(n);
  std::vector<std::int32_t> ranks(n);
  for (std::int32_t i = 0; i < n; ++i) {
    sorted[i] = names[order[i].second];
    ranks[order[i].second] = i;
  }
  apply_ranks(job, ranks, codes, count);
  return sorted;
}

}  // namespace hopdist::scan
