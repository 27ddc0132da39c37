// Well-known binary of lines and polygons, in two dimensions and this machine's byte order.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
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

}  // namespace kvoronoi::ogr
