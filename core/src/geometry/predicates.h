// The questions that every diagram is built from, answered exactly for all finite doubles.
//
// A predicate is three steps: a floating-point filter, exact integer arithmetic, and a tie-break.
//
// The tie-break is a symbolic perturbation of the points lifted to the paraboloid z = x^2 + y^2. Each is
// raised in z; far less, in y; and far less again, lowered in x. Points that come earlier in (x, y) order
// move infinitely more than later ones. Since that depends on coordinates alone, all subsets of the sites
// agree with each other, and no four sites are ever cocircular, nor three collinear. What the perturbation
// adds to a diagram are edges of length zero and edges at infinity, which are dropped on output.
//
// The plane is closed to a sphere by one more site, kInfinity. A line is a circle through it, so unbounded
// edges and cells need no special cases.
#pragma once

#include <cmath>
#include <limits>

#include "kvoronoi/types.h"

namespace kvoronoi {

inline constexpr Point kInfinity{std::numeric_limits<double>::infinity(),
                                 std::numeric_limits<double>::infinity()};

inline bool at_infinity(Point p) { return p.x == kInfinity.x; }

/// (x, y) order, without the branches of operator<.
inline bool precedes(Point a, Point b) {
  return (static_cast<int>(a.x < b.x) | (static_cast<int>(a.x == b.x) & static_cast<int>(a.y < b.y))) != 0;
}

namespace predicates {

/// A determinant in floating point. Overflow makes it uncertain, and so does kInfinity.
struct Estimate {
  double value;
  double error;

  bool certain() const { return std::abs(value) > error; }
};

// The relative bounds are those of Shewchuk's analysis, rounded up. This absolute one covers underflow.
inline constexpr double kUnderflow = 1e-300;

inline Estimate estimate_orientation(Point a, Point b, Point c) {
  const double left = (a.x - c.x) * (b.y - c.y);
  const double right = (a.y - c.y) * (b.x - c.x);
  return {left - right, 3.4e-16 * (std::abs(left) + std::abs(right)) + kUnderflow};
}

inline Estimate estimate_circle(Point a, Point b, Point c, Point d) {
  const double ax = a.x - d.x, ay = a.y - d.y;
  const double bx = b.x - d.x, by = b.y - d.y;
  const double cx = c.x - d.x, cy = c.y - d.y;
  const double az = ax * ax + ay * ay, bz = bx * bx + by * by, cz = cx * cx + cy * cy;
  const double value = az * (bx * cy - by * cx) + bz * (cx * ay - cy * ax) + cz * (ax * by - ay * bx);
  // |bx cy| + |by cx| <= (bz + cz) / 2, so this is at least the permanent, and cheaper.
  const double size = az * (bz + cz) + bz * cz;
  return {value, 1.2e-15 * size + kUnderflow * (az + (bz + cz) + 1)};
}

int exact_orientation(Point a, Point b, Point c);
int exact_circle(Point a, Point b, Point c, Point d);

bool settle_left(Point a, Point b, Point c);
bool settle_circle(Point a, Point b, Point c, Point d);

}  // namespace predicates

/// 1 if c lies left of the line from a to b, -1 if right, 0 if on it. Not perturbed.
inline int orientation(Point a, Point b, Point c) {
  const auto estimate = predicates::estimate_orientation(a, b, c);
  if (estimate.certain()) return estimate.value > 0 ? 1 : -1;
  return predicates::exact_orientation(a, b, c);
}

/// Whether c lies left of the line from a to b, after perturbation. The points are distinct and finite.
inline bool is_left(Point a, Point b, Point c) {
  const auto estimate = predicates::estimate_orientation(a, b, c);
  return estimate.certain() ? estimate.value > 0 : predicates::settle_left(a, b, c);
}

/// Whether d lies left of the circle that runs through a, b and c in this order, after perturbation: inside
/// it, if it runs counter-clockwise. The points are distinct, and one may be kInfinity. Swapping any two
/// reverses the answer.
inline bool in_circle(Point a, Point b, Point c, Point d) {
  const auto estimate = predicates::estimate_circle(a, b, c, d);
  return estimate.certain() ? estimate.value > 0 : predicates::settle_circle(a, b, c, d);
}

/// -1 if p is closer to a than to b, 1 if it is closer to b, 0 on their bisector. Not perturbed.
int compare_distances(Point p, Point a, Point b);

/// Whether the centre of the circle through three sites lies left of the line from a to b, after
/// perturbation. For collinear sites this tells at which end of the bisector of a and b it is.
bool centre_is_left(Point a, Point b, Point c);

}  // namespace kvoronoi
