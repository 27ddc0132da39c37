// Numbers as tables spell them.
#pragma once

#include <optional>
#include <string_view>

namespace kvoronoi::ogr {

enum class DecimalMark : char { point = '.', comma = ',' };

inline DecimalMark other_than(DecimalMark mark) {
  return mark == DecimalMark::point ? DecimalMark::comma : DecimalMark::point;
}

/// The double nearest to a number such as -1.5e3. Nothing for other text, and for what is not finite.
std::optional<double> parse_number(std::string_view text, DecimalMark mark);

/// The same, but thousands may be grouped by spaces, apostrophes or the other mark, and a typographic minus
/// sign, a minus at the end or a degree sign is taken.
std::optional<double> parse_coordinate(std::string_view text, DecimalMark mark);

/// parse_number() with the point, for the inner loop, where returning an optional costs as much as parsing.
bool read_plain_number(std::string_view text, double& value);

}  // namespace kvoronoi::ogr
