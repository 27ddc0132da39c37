#include "base/passwords.h"

#include <algorithm>
#include <vector>

#include "base/ascii.h"
#include "kvoronoi/error.h"

namespace kvoronoi {
namespace {

constexpr std::size_t kNone = std::string::npos;
constexpr const char* kStars = "***";

bool is_word_character(char c) {
  return ('0' <= c && c <= '9') || ('a' <= (c | 0x20) && (c | 0x20) <= 'z') || (c & 0x80) != 0;
}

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

/// Calls visit(word, whether it is one) for each word and each stretch between two words.
template <class Visit>
void for_each_piece(std::string_view text, Visit visit) {
  for (auto begin = text.begin(); begin != text.end();) {
    const bool word = is_word_character(*begin);
    const auto end = std::find_if(begin, text.end(), [&](char c) { return is_word_character(c) != word; });
    visit(std::string_view(begin, end), word);
    begin = end;
  }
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
    std::vector<std::string_view> secret;
    for_each_piece(password, [&](std::string_view piece, bool word) {
      if (word) secret.push_back(piece);
    });
    std::string shown;
    for_each_piece(without_passwords(text), [&](std::string_view piece, bool /*word*/) {
      shown += std::ranges::count(secret, piece) > 0 ? kStars : piece;
    });
    text = shown;
  }
  return text;
}

}  // namespace kvoronoi
