#include "tables/numbers.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "gis/text.h"

namespace kvoronoi::ogr {
namespace {

bool skip_group_mark(std::string_view& text, DecimalMark mark) {
  return skip(text, mark == DecimalMark::point ? "," : ".") || skip(text, " ") || skip(text, "'") ||
         skip(text, "\u00A0") || skip(text, "\u202F") || skip(text, "\u2009") || skip(text, "\u2019");
}

/// Moves the digits at the front of `text` to the back of `number`, and counts them.
std::size_t move_digits(std::string_view& text, std::string& number) {
  const std::size_t count = std::min(text.find_first_not_of("0123456789"), text.size());
  number += text.substr(0, count);
  text.remove_prefix(count);
  return count;
}

}  // namespace

bool read_plain_number(std::string_view text, double& value) {
  const char* end = text.data() + text.size();
  const auto result = std::from_chars(text.data(), end, value);
  return result.ec == std::errc() && result.ptr == end && std::isfinite(value);
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  if (double value = 0; mark == DecimalMark::point)
    return read_plain_number(text, value) ? std::optional(value) : std::nullopt;
  if (text.find('.') != std::string_view::npos) return std::nullopt;
  std::string plain(text);
  std::ranges::replace(plain, ',', '.');
  return parse_number(plain, DecimalMark::point);
}

std::optional<double> parse_coordinate(std::string_view text, DecimalMark mark) {
  if (const auto value = parse_number(text, mark)) return value;

  // The full-width forms of East Asian keyboards are U+FF01 on, in the order of ASCII.
  if (const std::size_t at = text.find("\xEF\xBC");
      at != std::string_view::npos && at + 2 < text.size() && text.size() < 128)
    return parse_coordinate(std::string(text).replace(at, 3, 1, static_cast<char>(text[at + 2] - 0x60)),
                            mark);

  constexpr std::string_view kDegreeSign = "\u00B0";
  text = trimmed(text);
  if (text.ends_with(kDegreeSign)) text = trimmed(text.substr(0, text.size() - kDegreeSign.size()));
  const bool minus_last = text.ends_with('-') && is_digit(text.front());  // As accounting programs write it.
  if (minus_last) text = trimmed(text.substr(0, text.size() - 1));
  const bool negative = minus_last || (!skip(text, "+") && (skip(text, "-") || skip(text, "\u2212")));
  if (text.starts_with('-')) return std::nullopt;

  std::string number = negative ? "-" : "";
  const bool leading_zero = text.starts_with('0');
  const std::size_t first_group = move_digits(text, number);
  while (skip_group_mark(text, mark)) {
    if (leading_zero || first_group < 1 || first_group > 3 || move_digits(text, number) != 3) {
      return std::nullopt;
    }
  }
  return parse_number(number.append(text), mark);
}

}  // namespace kvoronoi::ogr
