// The geometric predicates that every diagram is built from. Each is exact for all finite doubles.
//
// A predicate has three steps: a floating-point filter, exact integer arithmetic, and a tie-break.
//
// The tie-break is a symbolic perturbation. Lift the sites to the paraboloid z = x^2 + y^2. Then raise each
// in z by an infinitesimal, raise it in y by far less, and lower it in x by far less again. A site that comes
// earlier in (x, y) order, which is by x and then by y, moves infinitely more than a later one. This depends
// on coordinates alone, so all subsets of the sites agree. No four perturbed sites are cocircular, and no
// three collinear. A diagram gains only edges of length zero and edges at infinity, which are not written.
//
// One more site, kInfinity, closes the plane to a sphere. A line is a circle through it, so unbounded edges
// and cells need no special cases.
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

// The terms of every derivation of an error bound (docs/algorithms.md has more). A sum, product or quotient
// of doubles is off by at most u = kRoundoff times its size. So a term that has gone through n roundings is
// off by n u, up to multiples of u^2, for which each constant is rounded up. A product that underflows loses
// up to 2^-1075 instead, and kUnderflow covers a vast number of those.
inline constexpr double kRoundoff = 0x1p-53;
inline constexpr double kUnderflow = 1e-300;

namespace predicates {

/// A determinant in floating point, off by at most error + u |value|. The second term is the last rounding,
/// which cannot change the sign. Overflow and kInfinity make `error` infinite or NaN, and so not certain.
struct Estimate {
  double value;
  double error;

  bool certain() const { return std::abs(value) > error; }
};

// Bound: each product has 3 roundings, its two differences and its own.
inline Estimate estimate_orientation(Point a, Point b, Point c) {
  const double left = (a.x - c.x) * (b.y - c.y);
  const double right = (a.y - c.y) * (b.x - c.x);
  return {left - right, 3.1 * kRoundoff * (std::abs(left) + std::abs(right)) + kUnderflow};
}

// Bound: a monomial such as az bx cy has 4 roundings in az, 4 in its minor, 1 in their product and 1 in the
// first sum: 10 in all. Their sizes add up to `size`. What underflow takes from a lift or a minor is
// multiplied by the other, and |bx cy| + |by cx| <= (bz + cz) / 2, so by az + bz + cz at most.
inline Estimate estimate_circle(Point a, Point b, Point c, Point d) {
  const double ax = a.x - d.x, ay = a.y - d.y;
  const double bx = b.x - d.x, by = b.y - d.y;
  const double cx = c.x - d.x, cy = c.y - d.y;
  const double az = ax * ax + ay * ay, bz = bx * bx + by * by, cz = cx * cx + cy * cy;
  const double value = az * (bx * cy - by * cx) + bz * (cx * ay - cy * ax) + cz * (ax * by - ay * bx);
  const double size = az * (std::abs(bx * cy) + std::abs(by * cx)) +
                      bz * (std::abs(cx * ay) + std::abs(cy * ax)) +
                      cz * (std::abs(ax * by) + std::abs(ay * bx));
  return {value, 11 * kRoundoff * size + kUnderflow * (az + (bz + cz) + 1)};
}

/// The second step: the sign of the determinant, for finite points.
int exact_orientation(Point a, Point b, Point c);
int exact_circle(Point a, Point b, Point c, Point d);

/// The second and third steps of is_left() and in_circle().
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
