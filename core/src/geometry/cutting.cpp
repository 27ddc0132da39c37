#include "geometry/cutting.h"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "geometry/predicates.h"
#include "geometry/rounding.h"

namespace kvoronoi {
namespace {

double finite(double value) { return std::clamp(value, -DBL_MAX, DBL_MAX); }

/// Where the piece's bisector goes, backwards (-1) or forwards (1), with infinite coordinates.
Point far_end(const Piece& piece, int way) {
  return {piece.sign_x() != 0 ? way * piece.sign_x() * kInfinity.x : bisector_x(piece.left, piece.right, 0),
          piece.sign_y() != 0 ? way * piece.sign_y() * kInfinity.y : bisector_y(piece.left, piece.right, 0)};
}

Point unit_direction(const Piece& piece) {
  Point way{piece.left.y - piece.right.y, piece.right.x - piece.left.x};
  if (!std::isfinite(way.x) || !std::isfinite(way.y)) {
    way = {piece.left.y / 2 - piece.right.y / 2, piece.right.x / 2 - piece.left.x / 2};
  }
  const double larger = std::max(std::abs(way.x), std::abs(way.y));
  way = {way.x / larger, way.y / larger};
  const double length = std::sqrt(way.x * way.x + way.y * way.y);
  return {way.x / length, way.y / length};
}

/// The end of a ray that is drawn from `start`: shortened where it would leave the range of doubles, and
/// lengthened where rounding would lose its direction.
Point ray_end(Point start, Point direction, const Box& bounds) {
  const Point centre{bounds.xmin / 2 + bounds.xmax / 2, bounds.ymin / 2 + bounds.ymax / 2};
  const double wanted = std::hypot(bounds.xmax - bounds.xmin, bounds.ymax - bounds.ymin) +
                        std::hypot(start.x - centre.x, start.y - centre.y);
  const double shortest = std::max({std::abs(start.x), std::abs(start.y), DBL_MIN}) * 0x1p-40;
  for (double length = finite(std::max(wanted, shortest));; length /= 2) {
    const Point end{start.x + length * direction.x, start.y + length * direction.y};
    if (std::isfinite(end.x) && std::isfinite(end.y)) return end;
  }
}

}  // namespace

std::optional<Segment> cut(const Piece& piece, const Box& box) {
  const Point a = piece.left, b = piece.right;
  Point tail = at_infinity(piece.tail) ? far_end(piece, -1) : piece.tail;
  Point head = at_infinity(piece.head) ? far_end(piece, 1) : piece.head;
  // Rounding is monotone, so a point found here lies between the two ends as they were.
  if (std::max(tail.x, head.x) < box.xmin || std::min(tail.x, head.x) > box.xmax) return std::nullopt;
  for (Point* end : {&tail, &head}) {
    if (const double x = std::clamp(end->x, box.xmin, box.xmax); x != end->x) *end = {x, bisector_y(a, b, x)};
  }
  if (std::max(tail.y, head.y) < box.ymin || std::min(tail.y, head.y) > box.ymax) return std::nullopt;
  for (Point* end : {&tail, &head}) {
    if (const double y = std::clamp(end->y, box.ymin, box.ymax); y != end->y) *end = {bisector_x(a, b, y), y};
  }
  return Segment{tail, head};
}

Segment draw_whole(const Piece& piece, const Box& bounds) {
  const Point forwards = unit_direction(piece);
  const Point middle{piece.left.x / 2 + piece.right.x / 2, piece.left.y / 2 + piece.right.y / 2};
  const Point start = !at_infinity(piece.tail) ? piece.tail : !at_infinity(piece.head) ? piece.head : middle;
  return {at_infinity(piece.tail) ? ray_end(start, {-forwards.x, -forwards.y}, bounds) : piece.tail,
          at_infinity(piece.head) ? ray_end(start, forwards, bounds) : piece.head};
}

Box grow(const Box& bounds, double percent) {
  const double width = finite(bounds.xmax - bounds.xmin), height = finite(bounds.ymax - bounds.ymin);
  const double other = width + height > 0 ? width + height : 1;
  const auto moved = [&](double side, double size, double way) {
    const double result = side + way * (size > 0 ? size : other) * (percent / 100);
    return finite(result == side && percent > 0 ? std::nextafter(side, way * kInfinity.x) : result);
  };
  return {moved(bounds.xmin, width, -1), moved(bounds.ymin, height, -1), moved(bounds.xmax, width, 1),
          moved(bounds.ymax, height, 1)};
}

}  // namespace kvoronoi
