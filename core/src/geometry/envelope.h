// A region that is sure to hold a group of sites, and is tighter than their bounding box.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "geometry/predicates.h"
#include "kvoronoi/types.h"

namespace kvoronoi {

/// A bounding box, cut down to a strip around one of its diagonals. The sites along a road or an arc fill
/// almost none of their box, and a disk that only touches the curve would meet hundreds of such boxes.
struct Envelope {
  Box box;
  /// No site is farther than |thickness| from the diagonal. It is zero only if all are exactly on it, and
  /// infinite if the strip would not help. Its sign picks the diagonal: plus rises, and minus falls.
  double thickness = 0;

  /// The left and the right end of the diagonal.
  Point start() const { return {box.xmin, std::signbit(thickness) ? box.ymax : box.ymin}; }
  Point end() const { return {box.xmax, std::signbit(thickness) ? box.ymin : box.ymax}; }

  /// Of the sites in their bounding box. The first and the last of them choose the diagonal.
  static Envelope of(std::span<const Site> sites, const Box& box) {
    const Envelope result = along(box, sites.front().point, sites.back().point);
    double widest = 0;
    for (const Site& site : sites) widest = std::max(widest, result.area_with(site.point));
    const auto is_on = [&](const Site& site) { return result.runs_through(site.point); };
    return result.thickened(widest, 0, widest == 0 && std::ranges::all_of(sites, is_on));
  }

  /// Of two groups. No point of their diagonals is farther from the new one than the four ends are.
  static Envelope of(const Envelope& a, const Envelope& b) {
    Box box = a.box;
    box.include(b.box);
    const Envelope result = along(box, {a.box.xmin, a.box.ymin}, {b.box.xmin, b.box.ymin});
    const std::array ends{a.start(), a.end(), b.start(), b.end()};
    double widest = 0;
    for (const Point p : ends) widest = std::max(widest, result.area_with(p));
    const double more = std::max(std::abs(a.thickness), std::abs(b.thickness));
    const auto is_on = [&](Point p) { return result.runs_through(p); };
    return result.thickened(widest, more, widest + more == 0 && std::ranges::all_of(ends, is_on));
  }

 private:
  static Envelope along(const Box& box, Point p, Point q) {
    return {box, (p.x < q.x) == (p.y < q.y) ? 0.0 : -0.0};
  }

  /// Twice the area of the triangle of the diagonal and p.
  double area_with(Point p) const {
    const Point a = start(), b = end();
    return std::abs((b.x - a.x) * (p.y - a.y) - (b.y - a.y) * (p.x - a.x));
  }

  bool runs_through(Point p) const { return orientation(start(), end(), p) == 0; }

  // Bound: for a point in the box, the two products of area_with() add up to length^2 at most and have 4
  // roundings, so area / length is off by 4 u length. The length has 3 roundings, and `size` 3 more, which
  // cost 6 u size < 2 u length. That makes 6 of the 90 u in 1e-14. The limits on the length rule out
  // overflow, and make underflow negligible.
  Envelope thickened(double area, double more, bool on_diagonal) const {
    const double width = box.xmax - box.xmin, height = box.ymax - box.ymin;
    const double length = std::sqrt(width * width + height * height);
    if (width == 0 && height == 0) return *this;
    const double size = on_diagonal ? 0 : area / length + more + 1e-14 * length;
    const bool helps = size < length / 4 && 1e-100 < length && length < 1e100;
    return {box, std::copysign(helps ? size : INFINITY, thickness)};
  }
};

}  // namespace kvoronoi
