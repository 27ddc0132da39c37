// Matching words in text, whatever the locale.
#pragma once

#include <string>
#include <string_view>

namespace kvoronoi {

inline bool is_digit(char c) { return '0' <= c && c <= '9'; }
inline bool is_letter(char c) { return ('A' <= c && c <= 'Z') || ('a' <= c && c <= 'z'); }
/// A letter, a digit, or a byte of a character beyond ASCII.
inline bool is_word_character(char c) { return is_letter(c) || is_digit(c) || (c & 0x80) != 0; }

/// Only ASCII letters change.
inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if ('A' <= c && c <= 'Z') c += 'a' - 'A';
  }
  return lower;
}

/// Takes `prefix` off the front of `text`, if it is there.
inline bool skip(std::string_view& text, std::string_view prefix) {
  const bool found = text.starts_with(prefix);
  if (found) text.remove_prefix(prefix.size());
  return found;
}

}  // namespace kvoronoi
