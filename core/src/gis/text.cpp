#include "gis/text.h"

#include <algorithm>

#include "gis/gdal.h"

namespace kvoronoi::ogr {
namespace {

constexpr std::size_t kLongestQuote = 60;
constexpr std::size_t kMostQuotes = 20;
constexpr std::string_view kNoBreakSpace = "\xC2\xA0";

/// Control characters count, such as the Ctrl-Z with which some programs end a file.
bool is_space(char c) { return static_cast<unsigned char>(c) <= ' '; }

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && (is_space(text.front()) || text.starts_with(kNoBreakSpace))) {
    text.remove_prefix(is_space(text.front()) ? 1 : kNoBreakSpace.size());
  }
  while (!text.empty() && (is_space(text.back()) || text.ends_with(kNoBreakSpace))) {
    text.remove_suffix(is_space(text.back()) ? 1 : kNoBreakSpace.size());
  }
  return text;
}

std::string folded(std::string_view text) {
  std::string lower = lower_case(text);
  for (std::size_t i = 0; i + 1 < lower.size(); ++i) {
    if ((lower[i] & 0xE0) != 0xC0) continue;
    int code = (lower[i] & 0x1F) << 6 | (lower[i + 1] & 0x3F);
    if ((0xC0 <= code && code <= 0xDE && code != 0xD7) || (0x391 <= code && code <= 0x3A9) ||
        (0x410 <= code && code <= 0x42F))
      code += 0x20;
    // In Latin Extended-A, each small letter follows its capital.
    if (0x100 <= code && code <= 0x17D &&
        code % 2 == ((0x139 <= code && code <= 0x148) || code >= 0x179 ? 1 : 0))
      ++code;
    lower[i] = static_cast<char>(0xC0 | code >> 6);
    lower[++i] = static_cast<char>(0x80 | (code & 0x3F));
  }
  return lower;
}

bool is_among(const std::string& word, std::string_view words) {
  return word.find(' ') == std::string::npos && words.find(" " + word + " ") != std::string_view::npos;
}

std::vector<std::string> tokens(std::string_view text, const char* separators, int flags) {
  const CPLStringList list(CSLTokenizeString2(std::string(text).c_str(), separators, flags));
  return {list.List(), list.List() + list.size()};
}

std::string extension_of(const std::filesystem::path& file) { return lower_case(file.extension().string()); }

std::optional<bool> yes_or_no(std::string_view text) {
  const std::string word = lower_case(text);
  if (is_among(word, " yes on true 1 ")) return true;
  if (is_among(word, " no off false 0 ")) return false;
  return std::nullopt;
}

bool is_utf8(std::string_view text) { return CPLIsUTF8(text.data(), static_cast<int>(text.size())) != 0; }

std::string from_windows_1252(std::string_view text) {
  const ErrorTrap quiet;
  return take_text(CPLRecode(std::string(text).c_str(), "CP1252", CPL_ENC_UTF8));
}

std::string quote(std::string_view text) {
  std::size_t size = std::min(text.size(), kLongestQuote);
  while (size < text.size() && (text[size] & 0xC0) == 0x80) ++size;  // Splits no UTF-8 character.
  std::string shown(text.substr(0, size));
  std::ranges::replace_if(shown, is_space, ' ');
  return "'" + shown + (size < text.size() ? "...'" : "'");
}

std::string quote_all(const std::vector<std::string>& names) {
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), kMostQuotes); ++i) {
    list += (i == 0 ? "" : ", ") + quote(names[i]);
  }
  return names.size() > kMostQuotes ? list + ", ..." : list;
}

std::string sql_name(const std::string& name) { return '"' + CPLString(name).replaceAll('"', "\"\"") + '"'; }

}  // namespace kvoronoi::ogr
