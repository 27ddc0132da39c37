// Numbers and geometries as text that loses nothing.
#pragma once

#include <array>
#include <charconv>
#include <cstring>
#include <span>
#include <string>

#include "gis/wkb.h"

namespace kvoronoi::ogr {

/// The shortest text that reads back as the same number.
template <class Number>
void append_number(std::string& text, Number number) {
  std::array<char, 32> digits{};
  text.append(digits.data(), std::to_chars(digits.begin(), digits.end(), number).ptr);
}

/// Turns what a WkbWriter wrote into well-known text. GDAL's own would lose the last digits.
class WktWriter {
 public:
  const std::string& convert(std::span<const unsigned char> wkb) {
    unread_ = wkb;
    const WkbType type = header();
    if (type == WkbType::point) {
      append_number(text_ = "POINT (", take<double>());
      append_number(text_ += ' ', take<double>());
      return text_ += ')';
    }
    text_ = type == WkbType::lines || type == WkbType::polygons ? "MULTI" : "";
    text_ += type == WkbType::line || type == WkbType::lines ? "LINESTRING " : "POLYGON ";
    list(type);
    return text_;
  }

 private:
  WkbType header() {
    take<unsigned char>();
    return take<WkbType>();
  }
  void list(WkbType type) {
    text_ += '(';
    for (auto left = take<std::uint32_t>(); left > 0; --left) {
      if (type == WkbType::line) {
        append_number(text_, take<double>());
        append_number(text_ += ' ', take<double>());
      } else {
        list(type == WkbType::polygon ? WkbType::line : header());
      }
      text_ += left > 1 ? ',' : ')';
    }
  }
  template <class T>
  T take() {
    T value;
    std::memcpy(&value, unread_.data(), sizeof value);
    unread_ = unread_.subspan(sizeof value);
    return value;
  }

  std::span<const unsigned char> unread_;
  std::string text_;
};

}  // namespace kvoronoi::ogr
