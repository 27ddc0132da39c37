// Turns an edge, which may be unbounded, into the segment that is written: cut to a box, or drawn whole.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "kvoronoi/types.h"

namespace kvoronoi {

/// A directed piece of the bisector of two sites, between rounded vertices or kInfinity.
struct Piece {
  Point left;  ///< The site on the piece's left.
  Point right;
  Point tail;
  Point head;

  /// The signs of the direction's coordinates.
  int sign_x() const { return static_cast<int>(left.y > right.y) - static_cast<int>(left.y < right.y); }
  int sign_y() const { return static_cast<int>(right.x > left.x) - static_cast<int>(right.x < left.x); }
};

/// The pieces round a cell, counter-clockwise. Those of a huge cell are fetched when they are asked for.
class Boundary {
 public:
  Boundary(std::span<const Piece> pieces = {}) : pieces_(pieces.data()), size_(pieces.size()) {}
  Boundary(std::size_t size, const std::function<Piece(std::size_t)>& fetch) : fetch_(&fetch), size_(size) {}

  std::size_t size() const { return size_; }
  Piece operator[](std::size_t i) const { return fetch_ == nullptr ? pieces_[i] : (*fetch_)(i); }

 private:
  const Piece* pieces_ = nullptr;
  const std::function<Piece(std::size_t)>* fetch_ = nullptr;
  std::size_t size_;
};

struct Segment {
  Point tail;
  Point head;
};

/// The part of a piece that is in a box; it may be a single point. Where the piece crosses a side, the point
/// depends on the two sites and that side alone, so an edge and both of its cells get the same bits.
std::optional<Segment> cut(const Piece& piece, const Box& box);

/// The whole of a piece, with each infinite end drawn far enough to leave the sites' bounding box.
Segment draw_whole(const Piece& piece, const Box& bounds);

/// A box, grown on each side by a percentage of its width or height. If one of those is 0, the other stands
/// in for it; if both are, 1 does.
Box grow(const Box& bounds, double percent);

}  // namespace kvoronoi
