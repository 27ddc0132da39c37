// Windows has no iconv. Its code pages serve instead, under iconv's names for them.
#include "system/decoder.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <string_view>
#include <utility>

#include "base/ascii.h"
#include "system/windows/win32.h"

namespace kvoronoi {
namespace {

// Windows numbers the wide encodings too, but does not convert them. The next number is the big-endian form.
constexpr UINT kUtf16 = 1200, kUtf32 = 12000;

constexpr std::pair<std::string_view, UINT> kNames[] = {
    {"utf8", CP_UTF8}, {"utf16", kUtf16},  {"utf16le", kUtf16}, {"utf16be", kUtf16 + 1},
    {"ucs2", kUtf16},  {"utf32", kUtf32},  {"utf32le", kUtf32}, {"utf32be", kUtf32 + 1},
    {"ascii", 20127},  {"usascii", 20127}, {"latin1", 28591},   {"latin2", 28592},
    {"latin9", 28605}, {"koi8r", 20866},   {"koi8u", 21866},    {"macintosh", 10000},
    {"tis620", 874},   {"shiftjis", 932},  {"sjis", 932},       {"eucjp", 20932},
    {"gbk", 936},      {"gb2312", 936},    {"gb18030", 54936},  {"euckr", 949},
    {"big5", 950},
};
/// Names that end in a number, and what to add to it.
constexpr std::pair<std::string_view, UINT> kFamilies[] = {
    {"cp", 0}, {"windows", 0}, {"ibm", 0}, {"iso8859", 28590}};

/// 0 for an unknown name.
UINT code_page_of(std::string_view name) {
  for (const auto& [known, page] : kNames) {
    if (name == known) return page;
  }
  for (const auto& [prefix, base] : kFamilies) {
    UINT number = 0;
    if (name.starts_with(prefix) &&
        std::from_chars(name.data() + prefix.size(), name.end(), number).ptr == name.end())
      return number == 0 ? 0 : base + number;
  }
  return 0;
}

/// How many bytes a unit of a wide encoding has; 0 for the others.
std::size_t unit_bytes(UINT page) { return page / 2 == kUtf16 / 2 ? 2 : page / 2 == kUtf32 / 2 ? 4 : 0; }

/// One character as UTF-16, which is not yet known to be valid, and how many bytes it took.
struct Character {
  std::size_t bytes = 0;
  std::array<wchar_t, 2> units{};
  int count = 0;
};

Character first_of_wide(UINT page, std::span<const char> text) {
  const std::size_t width = unit_bytes(page);
  const auto unit = [&](std::size_t start) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i)
      value = value << 8 | static_cast<unsigned char>(text[start + (page % 2 == 1 ? i : width - 1 - i)]);
    return value;
  };
  if (text.size() < width || unit(0) > 0x10FFFF) return {};
  const char32_t first = unit(0);
  if (first > 0xFFFF)
    return {
        4, {static_cast<wchar_t>(0xD7C0 + (first >> 10)), static_cast<wchar_t>(0xDC00 + first % 1024)}, 2};
  if (width == 2 && IS_HIGH_SURROGATE(first) && text.size() >= 4)
    return {4, {static_cast<wchar_t>(first), static_cast<wchar_t>(unit(2))}, 2};
  return {width, {static_cast<wchar_t>(first)}, 1};
}

Character first_of_narrow(UINT page, std::span<const char> text) {
  Character found;
  while (found.count == 0 && found.bytes < std::min<std::size_t>(4, text.size())) {
    found.count = MultiByteToWideChar(page, MB_ERR_INVALID_CHARS, text.data(),
                                      static_cast<int>(++found.bytes), found.units.data(), 2);
  }
  return found;
}

}  // namespace

struct Decoder::State {
  UINT page;
  bool expects_mark;  ///< A byte-order mark at the start tells the order, and is no part of the text.
};

Decoder::Decoder(const std::string& encoding) {
  std::string name = lower_case(encoding);
  std::erase_if(name, [](char c) { return c == '-' || c == '_'; });
  const UINT page = code_page_of(name);
  if (unit_bytes(page) > 0 || (page != 0 && IsValidCodePage(page)))
    state_ = std::make_unique<State>(State{page, name == "utf16" || name == "utf32"});
}

Decoder::~Decoder() = default;

Decoder::Done Decoder::decode(std::span<char> from, std::span<char> to) {
  UINT& page = state_->page;
  Done done{0, 0};
  if (from.size() >= unit_bytes(page) && std::exchange(state_->expects_mark, false)) {
    for (const UINT order : {page, page + 1}) {
      if (const Character mark = first_of_wide(order, from); mark.units[0] == 0xFEFF)
        page = order, done.read = mark.bytes;
    }
  }
  while (done.written < to.size()) {
    const Character next =
        (unit_bytes(page) > 0 ? first_of_wide : first_of_narrow)(page, from.subspan(done.read));
    const int room = static_cast<int>(std::min<std::size_t>(to.size() - done.written, 8));
    const int bytes = WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, next.units.data(), next.count,
                                          &to[done.written], room, nullptr, nullptr);
    if (bytes == 0) break;
    done.read += next.bytes;
    done.written += static_cast<std::size_t>(bytes);
  }
  return done;
}

}  // namespace kvoronoi
