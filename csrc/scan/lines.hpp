// What both parsers know of lines. A text's last character ends one.
#pragma once

#include <algorithm>
#include <cstdint>
#include <string_view>

namespace hopdist::scan {

inline bool ends_line(char c) { return c == '\n' || c == '\r'; }

// A trailing comment, or the attribute dictionary that NetworkX writes.
inline bool starts_remark(char c) { return c == '#' || c == '%' || c == '{'; }

// The length of a text up to the end of the line that holds `position`.
inline std::size_t through_line(std::string_view text, std::size_t position) {
  const std::size_t end = text.find_first_of("\r\n", std::min(position, text.size() - 1));
  return end + (text.substr(end, 2) == "\r\n" ? 2 : 1);
}

// A text without its first lines.
inline std::string_view below(std::string_view text, std::int64_t lines) {
  for (; lines > 0 && !text.empty(); --lines) text.remove_prefix(through_line(text, 0));
  return text;
}

}  // namespace hopdist::scan
