#include "base/passwords.h"

#include <algorithm>
#include <vector>

#include "base/ascii.h"
#include "kvoronoi/error.h"

namespace kvoronoi {
namespace {

constexpr std::size_t kNone = std::string::npos;
constexpr const char* kStars = "***";

/// Where the value that starts at `begin` ends. In a dataset's name, a value without quotes goes on to the
/// next key, since its author may have forgotten them. In a sentence it ends with its word.
std::size_t end_of_value(std::string_view text, std::size_t begin, bool is_name) {
  if (const std::size_t kind = std::string_view("'\"{").find(text[begin]); kind != kNone) {
    std::size_t end = begin + 1;
    while (end < text.size() && text[end] != "'\"}"[kind]) end += text[end] == '\\' ? 2 : 1;
    return std::min(end + 1, text.size());
  }
  const std::size_t space = std::min(text.find(' ', begin), text.size());
  if (!is_name) return space - (std::string_view(":.'").find(text[space - 1]) != kNone ? 1 : 0);
  const std::size_t sign = text.find('=', space);
  return sign == kNone ? text.size() : text.find_last_of(" ;,", sign);
}

/// The passwords in a text, as in password=x, PWD={x}, postgresql://user:x@host and OCI:user/x@host.
std::vector<std::string_view> passwords_in(std::string_view text, bool is_name) {
  const std::string lower = lower_case(text);
  std::vector<std::string_view> found;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::string_view rest = std::string_view(lower).substr(at);
    std::size_t begin = kNone;
    std::size_t end = kNone;
    if (skip(rest, "password") || skip(rest, "pwd") || skip(rest, "token") || skip(rest, "api_key")) {
      const std::size_t sign = lower.find_first_not_of(' ', text.size() - rest.size());
      if (sign != kNone && text[sign] == '=') begin = lower.find_first_not_of(' ', sign + 1);
      if (begin != kNone) end = end_of_value(text, begin, is_name);
    } else if (const bool url = skip(rest, "://"); url || skip(rest, "oci:") || skip(rest, "odbc:")) {
      const std::size_t user = text.size() - rest.size();
      end = lower.rfind('@', is_name ? kNone : lower.find(' ', user));
      if (const std::size_t mark = lower.find(url ? ':' : '/', user); mark != kNone) begin = mark + 1;
    }
    if (end == kNone || begin >= end) continue;
    found.push_back(text.substr(begin, end - begin));
    at = end - 1;
  }
  return found;
}

/// The words of a text, and the stretches between them, in their order.
std::vector<std::string_view> pieces_of(std::string_view text) {
  std::vector<std::string_view> pieces;
  for (auto begin = text.begin(); begin != text.end(); begin = pieces.back().end()) {
    const auto differs = [&](char c) { return is_word_character(c) != is_word_character(*begin); };
    pieces.emplace_back(begin, std::find_if(begin, text.end(), differs));
  }
  return pieces;
}

}  // namespace

std::string without_passwords(std::string_view text) {
  std::string shown;
  const char* done = text.data();
  for (const std::string_view password : passwords_in(text, false)) {
    shown.append(done, password.data()).append(kStars);
    done = password.data() + password.size();
  }
  return shown.append(done, text.data() + text.size());
}

std::string without_passwords_of(std::string_view dataset, std::string text) {
  for (const std::string_view password : passwords_in(dataset, true)) {
    const std::vector<std::string_view> secret = pieces_of(password);
    const std::string rest = without_passwords(text);
    text.clear();
    for (const std::string_view piece : pieces_of(rest))
      text += is_word_character(piece[0]) && std::ranges::count(secret, piece) > 0 ? kStars : piece;
  }
  return text;
}

}  // namespace kvoronoi
