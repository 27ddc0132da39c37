// Small pieces of text: from tables, for messages and for SQL.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/ascii.h"

namespace kvoronoi::ogr {

/// Without the white space at its ends, no-break spaces included.
std::string_view trimmed(std::string_view text);

/// In lower case, for Latin, Greek and Cyrillic letters.
std::string folded(std::string_view text);

/// Whether the word is in a list such as " csv tsv ", which has a space before and after each word.
bool is_among(const std::string& word, std::string_view words);

/// The pieces of a text between any of the separators. `flags` are those of GDAL's CSLTokenizeString2().
std::vector<std::string> tokens(std::string_view text, const char* separators = " ", int flags = 0);

/// With its dot, and in lower case.
std::string extension_of(const std::filesystem::path& file);

/// In the words that GDAL takes for them. Unlike it, this takes no other word for yes.
std::optional<bool> yes_or_no(std::string_view text);

bool is_utf8(std::string_view text);
/// What text that is not UTF-8 most often is.
std::string from_windows_1252(std::string_view text);

/// In quotes, and cut short if it is long, for a message.
std::string quote(std::string_view text);

/// The first few of the names, in quotes and with commas between them.
std::string quote_all(const std::vector<std::string>& names);

/// A name as SQL takes it, whatever it contains.
std::string sql_name(const std::string& name);

}  // namespace kvoronoi::ogr
