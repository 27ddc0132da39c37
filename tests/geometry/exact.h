// Determinants and centres in rationals, which the floating-point geometry is compared with.
#pragma once

#include <cmath>

#include "geometry/predicates.h"
#include "support/oracle.h"

namespace kvoronoi::test {

inline mpq_class cross(Point a, Point b, Point c) {
  return (mpq_class(b.x) - a.x) * (mpq_class(c.y) - a.y) - (mpq_class(b.y) - a.y) * (mpq_class(c.x) - a.x);
}
inline mpq_class lift(Point p) { return mpq_class(p.x) * p.x + mpq_class(p.y) * p.y; }
inline mpq_class squared_distance(Point a, Point b) {
  return lift(a) + lift(b) - 2 * (mpq_class(a.x) * b.x + mpq_class(a.y) * b.y);
}
inline mpq_class circle(Point a, Point b, Point c, Point d) {
  return lift(a) * cross(b, c, d) - lift(b) * cross(a, c, d) + lift(c) * cross(a, b, d) -
         lift(d) * cross(a, b, c);
}
inline int circle_sign(Point a, Point b, Point c, Point d) { return sgn(circle(a, b, c, d)); }

/// The x and y of the centre of three points that are not collinear.
inline std::pair<mpq_class, mpq_class> exact_centre(Point a, Point b, Point c) {
  const auto sum = [&](double Point::*v) -> mpq_class {
    return lift(a) * (mpq_class(b.*v) - c.*v) + lift(b) * (mpq_class(c.*v) - a.*v) +
           lift(c) * (mpq_class(a.*v) - b.*v);
  };
  const mpq_class area = 2 * cross(a, b, c);
  return {sum(&Point::y) / area, -sum(&Point::x) / area};
}

inline Point rounded_centre(Point a, Point b, Point c) {
  if (cross(a, b, c) == 0) return kInfinity;
  const auto [x, y] = exact_centre(a, b, c);
  const Point centre{nearest_double(x), nearest_double(y)};
  return std::isfinite(centre.x) && std::isfinite(centre.y) ? centre : kInfinity;
}

}  // namespace kvoronoi::test
