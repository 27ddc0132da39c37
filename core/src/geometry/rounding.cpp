#include "geometry/rounding.h"

#include <gmpxx.h>

#include <bit>
#include <cfloat>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "geometry/ball.h"
#include "geometry/predicates.h"

namespace kvoronoi {
namespace {

double round_to_nearest(const mpq_class& value) {
  const mpq_class size = abs(value);
  const double below = size >= DBL_MAX ? DBL_MAX : size.get_d();
  const double above = std::nextafter(below, INFINITY);
  const double step = below == DBL_MAX ? below - std::nextafter(below, 0) : above - below;
  const int side = cmp(2 * (size - below), step);
  const bool up = side > 0 || (side == 0 && (std::bit_cast<std::uint64_t>(below) & 1) != 0);
  return (up ? above : below) * sgn(value) + 0.0;
}

/// Rounds base + numerator / denominator. `fraction` computes those two in the type of its argument.
template <class Fraction>
double round_fraction(double base, Fraction fraction) {
  const auto [numerator, denominator] = fraction(Ball(0));
  if (const auto rounded = round_quotient(base, numerator, denominator)) return *rounded;
  const auto [exact_numerator, exact_denominator] = fraction(mpq_class(0));
  return round_to_nearest(base + exact_numerator / exact_denominator);
}

/// Halfway between two doubles is often halfway between two neighbouring ones, which no estimate settles.
double midpoint(double a, double b) {
  const double sum = a + b;
  return (std::isfinite(sum) ? sum / 2 : a / 2 + b / 2) + 0.0;
}

double centre_x(Point a, Point b, Point c) {
  if (a.y == b.y) return midpoint(a.x, b.x);
  if (b.y == c.y) return midpoint(b.x, c.x);
  if (c.y == a.y) return midpoint(c.x, a.x);
  return round_fraction(a.x, [&]<class Number>(const Number&) {
    const Number bx = Number(b.x) - Number(a.x), by = Number(b.y) - Number(a.y);
    const Number cx = Number(c.x) - Number(a.x), cy = Number(c.y) - Number(a.y);
    const Number area = bx * cy - by * cx;
    return std::pair<Number, Number>(cy * (bx * bx + by * by) - by * (cx * cx + cy * cy), area + area);
  });
}

Point transposed(Point p) { return {p.y, p.x}; }

/// Finishes an estimate in which a coordinate that is still open is NaN.
[[gnu::noinline]] Point settle_centre(Point a, Point b, Point c, Point centre) {
  if (at_infinity(a) || at_infinity(b) || at_infinity(c) || orientation(a, b, c) == 0) return kInfinity;
  if (!std::isfinite(centre.x)) centre.x = centre_x(a, b, c);
  if (!std::isfinite(centre.y)) centre.y = centre_x(transposed(a), transposed(b), transposed(c));
  return std::isfinite(centre.x) && std::isfinite(centre.y) ? centre : kInfinity;
}

}  // namespace

// Plain doubles give the way from a to the centre with an error of a few of its own last places. Where
// sites are much closer to each other than to the origin, as in most maps, that nearly always settles it.
Point circumcentre(Point a, Point b, Point c) {
  const double bx = b.x - a.x, by = b.y - a.y, cx = c.x - a.x, cy = c.y - a.y;
  const double bz = bx * bx + by * by, cz = cx * cx + cy * cy;
  const double area = bx * cy - by * cx;
  const double area_size = std::abs(bx * cy) + std::abs(by * cx);
  const double scale = 0.5 / area;
  const auto estimate = [&](double base, double plus, double minus) {
    // The numerator has 7 roundings and the area 4; the rest of the 12 pay for the quotient and the test.
    const double way = (plus - minus) * scale;
    const double size = std::abs(plus) + std::abs(minus) + 2 * std::abs(way) * area_size;
    const double error = 12 * 0x1p-53 * size * std::abs(scale) + 1e-170;
    const double rounded = base + (way - error);
    return rounded == base + (way + error) ? rounded : NAN;
  };
  const bool well_scaled =
      std::min({bz, cz, std::abs(area)}) > 1e-150 && area_size < 1e14 * std::abs(area) && area_size < 1e150;
  const Point centre =
      well_scaled ? Point{estimate(a.x, cy * bz, by * cz), estimate(a.y, bx * cz, cx * bz)} : Point{NAN, NAN};
  return std::isfinite(centre.x) && std::isfinite(centre.y) ? centre : settle_centre(a, b, c, centre);
}

double bisector_y(Point a, Point b, double x) {
  if (a.x == b.x) return midpoint(a.y, b.y);
  return round_fraction(a.y, [&]<class Number>(const Number&) {
    const Number bx = Number(b.x) - Number(a.x), by = Number(b.y) - Number(a.y);
    const Number way = Number(x) - Number(a.x);
    return std::pair<Number, Number>(bx * (bx - way - way) + by * by, by + by);
  });
}

}  // namespace kvoronoi
