// Small pieces of text, for reading tables and for messages about them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace kvoronoi::ogr {

/// Without the white space at its ends, no-break spaces included.
std::string_view trimmed(std::string_view text);

/// Only ASCII letters change, whatever the locale.
std::string lower_case(std::string_view text);

bool is_utf8(std::string_view text);
/// What text that is not UTF-8 most often is.
std::string from_windows_1252(std::string_view text);

/// In quotes, and cut short if it is long, for a message.
std::string quote(std::string_view text);

/// The first few of the names, in quotes and with commas between them.
std::string quote_all(const std::vector<std::string>& names);

}  // namespace kvoronoi::ogr
