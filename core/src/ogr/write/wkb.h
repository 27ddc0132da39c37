// Well-known binary of lines and polygons, in two dimensions and this machine's byte order.
#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <vector>

#include "kvoronoi/types.h"

namespace kvoronoi::ogr {

inline constexpr unsigned char kByteOrder = std::endian::native == std::endian::little ? 1 : 0;

enum class WkbType : std::uint32_t { line = 2, polygon = 3, lines = 5, polygons = 6 };

class WkbWriter {
 public:
  void clear() {
    size_ = 0;
    bounds_ = {};
  }

  /// Starts a geometry of so many points, rings or parts.
  void begin(WkbType type, std::size_t count) {
    put(kByteOrder);
    put(type);
    put(static_cast<std::uint32_t>(count));
  }
  void segment(Point tail, Point head) {
    begin(WkbType::line, 2);
    point(tail);
    point(head);
  }
  /// `corners` does not repeat its first.
  void ring(std::span<const Point> corners) {
    put(static_cast<std::uint32_t>(corners.size() + 1));
    for (const Point corner : corners) point(corner);
    point(corners.front());
  }

  std::span<const unsigned char> bytes() const { return {buffer_.data(), size_}; }
  const Box& bounds() const { return bounds_; }

 private:
  void point(Point p) {
    put(p);
    bounds_.include(p);
  }
  template <class T>
  void put(T value) {
    if (size_ + sizeof value > buffer_.size()) buffer_.resize(2 * size_ + sizeof value);
    std::memcpy(&buffer_[size_], &value, sizeof value);
    size_ += sizeof value;
  }

  std::vector<unsigned char> buffer_;
  std::size_t size_ = 0;
  Box bounds_;
};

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
