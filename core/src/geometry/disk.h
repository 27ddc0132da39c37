// The disk around a vertex, in a form that tells quickly which boxes cannot hold a site inside it.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <tuple>

#include "geometry/envelope.h"
#include "geometry/predicates.h"

namespace kvoronoi {

/// The points strictly left of a line, tested exactly.
class OpenHalfPlane {
 public:
  /// The side that a circle through a, b and c holds, if that circle is a line. One may be kInfinity.
  static std::optional<OpenHalfPlane> of(Point a, Point b, Point c) {
    while (at_infinity(a) || at_infinity(b)) std::tie(a, b, c) = std::tuple(b, c, a);
    if (!at_infinity(c) && orientation(a, b, c) != 0) return std::nullopt;
    // The way from a to b is the line's own, unless it goes round through infinity to spare c.
    const bool spares_c = precedes(a, c) == precedes(c, b);
    return spares_c ? OpenHalfPlane(b, a) : OpenHalfPlane(a, b);
  }

  bool may_meet(const Envelope& envelope) const {
    if (envelope.thickness == 0) return holds(envelope.start()) || holds(envelope.end());
    const Box& box = envelope.box;
    return holds({to_.y > from_.y ? box.xmin : box.xmax, to_.x > from_.x ? box.ymax : box.ymin});
  }

 private:
  OpenHalfPlane(Point from, Point to) : from_(from), to_(to) {}
  bool holds(Point p) const { return orientation(from_, to_, p) > 0; }

  Point from_;
  Point to_;
};

/// A little more than the closed disk left of a counter-clockwise circle, or the half-plane left of a line.
///
/// It is kept as `curvature |d|^2 - slope . d <= 0`, d being the way from one of its sites. Unlike a centre
/// and a radius, that stays sharp near the sites however large the disk is. Where the numbers overflow or
/// underflow it is the whole plane, which costs time and never exactness.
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
      const double error = kSlack * (std::abs(bx * cy) + std::abs(by * cx)) + predicates::kUnderflow;
      curvature_ = std::max(0.0, bx * cy - by * cx - error);
      x_ = Axis(cy * bz, by * cz), y_ = Axis(bx * cz, cx * bz);
    }
    for (Axis* axis : {&x_, &y_}) axis->deepest = axis->slope == 0 ? 0 : axis->slope / (2 * curvature_);
  }

  /// Negative or NaN if the envelope may meet the disk, and the lower the deeper it reaches in.
  double clearance(const Envelope& envelope) const {
    const double of_box = clearance(envelope.box);
    return of_box > 0 || std::isinf(envelope.thickness) ? of_box
                                                        : std::max(of_box, diagonal_clearance(envelope));
  }
  bool may_meet(const Envelope& envelope) const {
    return !(clearance(envelope) > 0) && (!open_ || open_->may_meet(envelope));
  }

 private:
  static constexpr double kSlack = 2e-15;

  struct Axis {
    double slope = 0;
    double slope_error = 0;
    double deepest = 0;

    Axis() = default;
    Axis(double plus, double minus)
        : slope(plus - minus),
          slope_error(kSlack * (std::abs(plus) + std::abs(minus)) + predicates::kUnderflow) {}
  };

  /// Whether no side of the triangle is longer than that from a to b.
  static bool is_longest(Point a, Point b, Point c) {
    const auto length = [](Point p, Point q) { return std::abs(p.x - q.x) + std::abs(p.y - q.y); };
    return !at_infinity(c) && length(a, b) >= std::max(length(b, c), length(c, a));
  }

  double clearance(const Box& box) const {
    return clearance(x_, box.xmin - origin_.x, box.xmax - origin_.x) +
           clearance(y_, box.ymin - origin_.y, box.ymax - origin_.y) - predicates::kUnderflow;
  }

  double clearance(const Axis& axis, double low, double high) const {
    const double d = std::min(std::max(axis.deepest, low), high);
    const double reach = std::max(-low, high);
    return (curvature_ * d - axis.slope) * d - (kSlack * (curvature_ * reach) + axis.slope_error) * reach;
  }

  /// The least value along the diagonal, less what the gradient across it can take off within the thickness.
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
    const double error =
        (kSlack * steepest + x_.slope_error + y_.slope_error) * reach + predicates::kUnderflow;
    return (curvature_ * dx - x_.slope) * dx + (curvature_ * dy - y_.slope) * dy -
           across * std::abs(envelope.thickness) - 2 * error;
  }

  Point origin_{};
  double curvature_ = 0;
  Axis x_;
  Axis y_;
  std::optional<OpenHalfPlane> open_;
};

/// A quick test that is sure only when it says yes: whether the disk through three sites lies strictly inside
/// a box. Its diameter is the product of the triangle's sides over twice the area.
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
