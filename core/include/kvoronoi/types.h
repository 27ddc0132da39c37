// The plain values that every other header speaks in.
#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>
#include <limits>

namespace kvoronoi {

/// A location in the plane. Points are ordered by x, then by y.
struct Point {
  double x;
  double y;

  friend auto operator<=>(const Point&, const Point&) = default;
};

/// A closed axis-parallel rectangle. The default one is empty.
struct Box {
  double xmin = std::numeric_limits<double>::infinity();
  double ymin = std::numeric_limits<double>::infinity();
  double xmax = -std::numeric_limits<double>::infinity();
  double ymax = -std::numeric_limits<double>::infinity();

  bool empty() const { return !(xmin <= xmax && ymin <= ymax); }
  bool contains(Point p) const { return xmin <= p.x && p.x <= xmax && ymin <= p.y && p.y <= ymax; }
  bool intersects(const Box& b) const {
    return xmin <= b.xmax && b.xmin <= xmax && ymin <= b.ymax && b.ymin <= ymax;
  }
  void include(const Box& b) {
    *this = {std::min(xmin, b.xmin), std::min(ymin, b.ymin), std::max(xmax, b.xmax), std::max(ymax, b.ymax)};
  }
  void include(Point p) { include(Box{p.x, p.y, p.x, p.y}); }

  friend bool operator==(const Box&, const Box&) = default;
};

/// What the results call a site: in a GIS layer, its feature's FID. Sites may share one.
using SiteId = std::int64_t;

/// An input point. Coincident ones are one site, under the lowest of their ids.
struct Site {
  Point point;
  SiteId id;
};

}  // namespace kvoronoi
