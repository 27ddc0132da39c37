// Quick tests of the disk around a Voronoi vertex against groups of sites. They err on one side only: a group
// that is ruled out has no site in the disk.
#pragma once

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <optional>
#include <tuple>

#include "geometry/envelope.h"
#include "geometry/predicates.h"

namespace kvoronoi {

/// The points strictly left of a line, tested exactly.
class OpenHalfPlane {
 public:
  /// The left side of the circle through a, b and c, if that circle is a line. One may be kInfinity.
  static std::optional<OpenHalfPlane> of(Point a, Point b, Point c) {
    while (at_infinity(a) || at_infinity(b)) std::tie(a, b, c) = std::tuple(b, c, a);
    if (!at_infinity(c) && orientation(a, b, c) != 0) return std::nullopt;
    // If c lies between a and b, the circle runs from a away from b, and comes to b through infinity.
    const bool c_is_between = precedes(a, c) == precedes(c, b);
    return c_is_between ? OpenHalfPlane(b, a) : OpenHalfPlane(a, b);
  }

  bool holds(Point p) const { return orientation(from_, to_, p) > 0; }
  bool may_meet(const Envelope& envelope) const {
    if (envelope.thickness == 0) return holds(envelope.start()) || holds(envelope.end());
    const Box& box = envelope.box;
    return holds({to_.y > from_.y ? box.xmin : box.xmax, to_.x > from_.x ? box.ymax : box.ymin});
  }

 private:
  OpenHalfPlane(Point from, Point to) : from_(from), to_(to) {}

  Point from_;
  Point to_;
};

/// A little more than the closed left side of a circle: its disk if it runs counter-clockwise, a half-plane
/// if it is a line, and its outside if it runs clockwise, which only the globe has.
///
/// It is the set where f(d) = curvature |d|^2 - slope . d <= 0, with d measured from one of the three sites.
/// Unlike a centre and a radius, this stays accurate near the sites however large the disk is. Where the
/// numbers overflow or underflow, nothing is ruled out, which costs time and never exactness.
///
/// Bound: the exact curvature is twice the triangle's area, negative for an outside. The one kept is lowered
/// by more than its 5 roundings, which can only lower f. A slope is plus - minus, and is off by 7 u P, where
/// P = |plus| + |minus|, as in circumcentre().
class Disk {
 public:
  /// Whether a half-plane counts the sites exactly on its line. A disk always counts those on its circle.
  enum class Line { included, excluded };

  Disk(Point a, Point b, Point c, Line line = Line::included) {
    if (line == Line::excluded) open_ = OpenHalfPlane::of(a, b, c);
    // Measure from the corner opposite the longest side: never from a far outlier, nor from infinity.
    for (int turn = 0; turn < 2 && !is_longest(b, c, a); ++turn) std::tie(a, b, c) = std::tuple(b, c, a);
    origin_ = a;
    const double bx = b.x - a.x, by = b.y - a.y, cx = c.x - a.x, cy = c.y - a.y;
    if (at_infinity(b)) {
      x_ = Axis(cy, 0), y_ = Axis(0, cx);
    } else if (at_infinity(c)) {
      x_ = Axis(0, by), y_ = Axis(bx, 0);
    } else if (const double bz = bx * bx + by * by, cz = cx * cx + cy * cy; std::min(bz, cz) > 1e-150) {
      const double error = kSlack * (std::abs(bx * cy) + std::abs(by * cx)) + kUnderflow;
      curvature_ = bx * cy - by * cx - error;
      if (curvature_ < 0 && orientation(a, b, c) >= 0) curvature_ = 0;
      x_ = Axis(cy * bz, by * cz), y_ = Axis(bx * cz, cx * bz);
    }
    for (Axis* axis : {&x_, &y_}) axis->deepest = axis->slope == 0 ? 0 : axis->slope / (2 * curvature_);
  }

  /// A lower bound on f in the envelope, or NaN. If it is positive, the envelope misses the disk.
  double clearance(const Envelope& envelope) const {
    const double of_box = clearance(envelope.box);
    return of_box > 0 || curvature_ < 0 || std::isinf(envelope.thickness)
               ? of_box
               : std::max(of_box, diagonal_clearance(envelope));
  }
  bool may_meet(const Envelope& envelope) const {
    return !(clearance(envelope) > 0) && (!open_ || open_->may_meet(envelope));
  }

 private:
  static constexpr double kSlack = 2e-15;
  static_assert(kSlack >= 18 * kRoundoff);

  struct Axis {
    double slope = 0;
    double slope_error = 0;
    double deepest = 0;  ///< Where this axis's part of f is least.

    Axis() = default;
    Axis(double plus, double minus)
        : slope(plus - minus), slope_error(kSlack * (std::abs(plus) + std::abs(minus)) + kUnderflow) {}
  };

  /// Whether no side of the triangle is longer than that from a to b.
  static bool is_longest(Point a, Point b, Point c) {
    const auto length = [](Point p, Point q) { return std::abs(p.x - q.x) + std::abs(p.y - q.y); };
    return !at_infinity(c) && length(a, b) >= std::max(length(b, c), length(c, a));
  }

  double clearance(const Box& box) const {
    return clearance(x_, box.xmin - origin_.x, box.xmax - origin_.x) +
           clearance(y_, box.ymin - origin_.y, box.ymax - origin_.y) - kUnderflow;
  }

  // The least value of one axis's part of f between low and high.
  //
  // Bound, in units of u curvature reach^2 and u P reach: the slope's error costs 0 and 7, rounding low and
  // high 2 and 1, the value 3 and 2, and the sums that follow 2 and 2. That makes 7 and 12, of 18 each.
  // Rounding `deepest` costs only u^2, since f is flat there. If it picks the wrong end for an outside,
  // the ends differ by 4 u curvature reach^2 at most. A value that overflows counts as DBL_MAX.
  double clearance(const Axis& axis, double low, double high) const {
    // For an outside, `deepest` is where f is greatest, so the least is at the end that is farther from it.
    const double d = curvature_ >= 0                     ? std::min(std::max(axis.deepest, low), high)
                     : axis.deepest > low / 2 + high / 2 ? low
                                                         : high;
    const double reach = std::max(-low, high);
    const double error = (kSlack * (std::abs(curvature_) * reach) + axis.slope_error) * reach;
    return std::min((curvature_ * d - axis.slope) * d - error, DBL_MAX - error);
  }

  // The least value of f on the diagonal, less what f can fall within the thickness. It is convex, and its
  // derivative `across` the diagonal is the same all along, so it falls by across * thickness at most.
  //
  // Bound: in the box, |d| <= reach and |gradient| <= steepest, so no term exceeds M = steepest * reach. In
  // units of u M, rounding the diagonal costs 1, `along` 4, `bend` and `share` 3, dx and dy 2, the value 4,
  // `across` 2 (8 roundings, but thickness < reach / 4), and the last differences 3. That makes 19 of the 36.
  // The slopes' errors are added apart. If M is near overflow, `share` may be wrong, so there is no bound.
  double diagonal_clearance(const Envelope& envelope) const {
    const Point start = envelope.start(), end = envelope.end();
    const double x = start.x - origin_.x, y = start.y - origin_.y;
    const double run = end.x - start.x, rise = end.y - start.y, square = run * run + rise * rise;
    const double fall_x = x_.slope - 2 * curvature_ * x, fall_y = y_.slope - 2 * curvature_ * y;
    const double along = fall_x * run + fall_y * rise, bend = 2 * curvature_ * square;
    const double across = std::abs(fall_x * rise - fall_y * run) / std::sqrt(square);
    const double share = along <= 0 ? 0 : along >= bend ? 1 : along / bend;
    const double dx = x + share * run, dy = y + share * rise;
    const double reach = std::abs(x) + std::abs(y) + run + std::abs(rise);
    const double steepest = std::abs(x_.slope) + std::abs(y_.slope) + 2 * curvature_ * reach;
    if (!(steepest * reach < DBL_MAX / 4)) return NAN;
    const double error = (kSlack * steepest + x_.slope_error + y_.slope_error) * reach + kUnderflow;
    return (curvature_ * dx - x_.slope) * dx + (curvature_ * dy - y_.slope) * dy -
           across * std::abs(envelope.thickness) - 2 * error;
  }

  Point origin_{};
  double curvature_ = 0;
  Axis x_;
  Axis y_;
  std::optional<OpenHalfPlane> open_;
};

/// True only if the disk through three counter-clockwise sites lies strictly inside a box. It compares the
/// disk's diameter, which is the product of the sides over twice the area, with the room around a.
//
// Bound: value - error exceeds twice the area by 2 roundings at most. In all, the two sides of the comparison
// have under 40 roundings, and 0.999999 pays for 10^10. The term in 1e-15 is spare. The 1e-100 keeps the
// right side from underflowing; if it overflows, the answer is no.
inline bool disk_is_inside(Point a, Point b, Point c, const Box& box) {
  const auto square = [](Point p, Point q) {
    return (p.x - q.x) * (p.x - q.x) + (p.y - q.y) * (p.y - q.y) + 1e-100;
  };
  const double room =
      std::min(std::min(a.x - box.xmin, box.xmax - a.x), std::min(a.y - box.ymin, box.ymax - a.y));
  const predicates::Estimate area = predicates::estimate_orientation(a, b, c);
  const double safe_room = 0.999999 * room - 1e-15 * (std::abs(a.x) + std::abs(a.y));
  const double allowed = std::max(safe_room, 0.0) * std::max(area.value - area.error, 0.0);
  return allowed * allowed > square(a, b) * square(b, c) * square(c, a);
}

}  // namespace kvoronoi
