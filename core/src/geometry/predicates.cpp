#include "geometry/predicates.h"

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <bit>
#include <climits>
#include <cstdint>
#include <utility>

#include "base/assertion.h"

namespace kvoronoi {
namespace {

__extension__ using Int128 = __int128;

/// A double as odd * 2^exponent.
struct Dyadic {
  std::int64_t odd = 0;
  int exponent = INT_MAX;

  Dyadic() = default;
  explicit Dyadic(double value) {
    KVORONOI_ASSERT(std::isfinite(value));
    if (value == 0) return;
    const auto bits = std::bit_cast<std::uint64_t>(value);
    const int biased = static_cast<int>(bits >> 52 & 0x7ff);
    const std::uint64_t mantissa = (bits & ((1ULL << 52) - 1)) | (biased != 0 ? 1ULL << 52 : 0);
    const int zeros = std::countr_zero(mantissa);
    odd = static_cast<std::int64_t>(mantissa >> zeros) * (value < 0 ? -1 : 1);
    exponent = std::max(biased, 1) - 1075 + zeros;
  }
};

/// N points as vectors from one more, scaled to integers by a common power of two: x0, y0, x1, y1, ...
template <std::size_t N>
class Vectors {
 public:
  Vectors(Point origin, const std::array<Point, N>& points) {
    for (std::size_t i = 0; i <= N; ++i) {
      const Point p = i < N ? points[i] : origin;
      coordinates_[2 * i] = Dyadic(p.x);
      coordinates_[2 * i + 1] = Dyadic(p.y);
    }
    for (const Dyadic& c : coordinates_) unit_ = std::min(unit_, c.exponent);
  }

  /// Gives them as machine integers, if each has at most `bits` bits. Sites on a lattice usually do.
  bool fit(int bits, std::array<std::int64_t, 2 * N>& vectors) const {
    std::array<std::int64_t, 2 * N + 2> whole{};
    for (std::size_t i = 0; i < whole.size(); ++i) {
      const auto [odd, exponent] = coordinates_[i];
      if (odd == 0) continue;
      if (exponent - unit_ > std::countl_zero(static_cast<std::uint64_t>(std::abs(odd))) - 3) return false;
      whole[i] = odd << (exponent - unit_);
    }
    std::uint64_t used = 0;
    for (std::size_t i = 0; i < 2 * N; ++i) {
      vectors[i] = whole[i] - whole[2 * N + i % 2];
      used |= static_cast<std::uint64_t>(std::abs(vectors[i]));
    }
    return used >> bits == 0;
  }

  /// Gives them as big integers, valid until this thread's next call.
  const std::array<mpz_class, 2 * N + 2>& big() const {
    thread_local std::array<mpz_class, 2 * N + 2> vectors;
    for (std::size_t i = 0; i < vectors.size(); ++i) {
      const auto [odd, exponent] = coordinates_[i];
      vectors[i] = static_cast<double>(odd);  // exact; GMP takes no integer wider than long
      if (odd != 0) vectors[i] <<= static_cast<mp_bitcnt_t>(exponent - unit_);
    }
    for (std::size_t i = 0; i < 2 * N; ++i) vectors[i] -= vectors[2 * N + i % 2];
    return vectors;
  }

 private:
  std::array<Dyadic, 2 * N + 2> coordinates_;
  int unit_ = INT_MAX;
};

int sign(Int128 value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

/// Sorts points into the order of their perturbations, and tells whether that took an even number of swaps.
template <std::size_t N>
bool sort_is_even(std::array<Point, N>& points) {
  bool even = true;
  for (std::size_t i = 1; i < N; ++i) {
    for (std::size_t j = i; j > 0 && precedes(points[j], points[j - 1]); --j) {
      std::swap(points[j], points[j - 1]);
      even = !even;
    }
  }
  return even;
}

/// Whether the points share an x or a y, as on a transect or a side of a grid.
bool in_a_row(Point first, auto... others) {
  return ((others.x == first.x) && ...) || ((others.y == first.y) && ...);
}

/// Whether four points in (x, y) order are an upright rectangle, which is the commonest tie.
bool is_rectangle(const std::array<Point, 4>& p) {
  return p[0].x == p[1].x && p[2].x == p[3].x && p[0].y == p[2].y && p[1].y == p[3].y;
}

}  // namespace

namespace predicates {

int exact_orientation(Point a, Point b, Point c) {
  if (in_a_row(a, b, c)) return 0;
  const Vectors<2> vectors(c, {a, b});
  if (std::array<std::int64_t, 4> v{}; vectors.fit(62, v))
    return sign(Int128{v[0]} * v[3] - Int128{v[1]} * v[2]);
  const auto& v = vectors.big();
  return sgn(v[0] * v[3] - v[1] * v[2]);
}

int exact_circle(Point a, Point b, Point c, Point d) {
  if (in_a_row(a, b, c, d)) return 0;
  const Vectors<3> vectors(d, {a, b, c});
  constexpr std::array<std::array<std::size_t, 3>, 3> kTerms{{{0, 2, 4}, {2, 4, 0}, {4, 0, 2}}};
  if (std::array<std::int64_t, 6> v{}; vectors.fit(30, v)) {
    Int128 sum = 0;
    for (const auto& [i, j, k] : kTerms) {
      sum += Int128{v[i] * v[i] + v[i + 1] * v[i + 1]} * (v[j] * v[k + 1] - v[j + 1] * v[k]);
    }
    return sign(sum);
  }
  // Spelled out in GMP's own calls, because temporaries would cost more than the arithmetic.
  thread_local mpz_class sum, lift, minor;
  const auto& v = vectors.big();
  sum = 0;
  for (const auto& [i, j, k] : kTerms) {
    lift = v[i] * v[i];
    mpz_addmul(lift.get_mpz_t(), v[i + 1].get_mpz_t(), v[i + 1].get_mpz_t());
    minor = v[j] * v[k + 1];
    mpz_submul(minor.get_mpz_t(), v[j + 1].get_mpz_t(), v[k].get_mpz_t());
    mpz_addmul(sum.get_mpz_t(), lift.get_mpz_t(), minor.get_mpz_t());
  }
  return sgn(sum);
}

bool settle_left(Point a, Point b, Point c) {
  KVORONOI_ASSERT(a != b && b != c && c != a);
  if (const int exact = exact_orientation(a, b, c)) return exact > 0;
  // Moving the first of three collinear points upwards, or to the left, makes them a left turn.
  std::array points{a, b, c};
  return sort_is_even(points);
}

bool settle_circle(Point a, Point b, Point c, Point d) {
  KVORONOI_ASSERT(a != b && a != c && a != d && b != c && b != d && c != d);
  if (at_infinity(a)) return is_left(b, c, d);
  if (at_infinity(b)) return is_left(c, a, d);
  if (at_infinity(c)) return is_left(a, b, d);
  if (at_infinity(d)) return !is_left(a, b, c);
  std::array p{a, b, c, d};
  const bool even = sort_is_even(p);
  if (const int exact = is_rectangle(p) ? 0 : exact_circle(a, b, c, d)) return exact > 0;
  // The determinant grows with the first point's z as the other three turn left. If they do not turn at
  // all, the four are collinear, and the first point's move off their line makes it negative.
  return (orientation(p[1], p[2], p[3]) > 0) == even;
}

}  // namespace predicates

// Bound: a squared distance has 4 roundings: its difference twice, the product and the sum.
int compare_distances(Point p, Point a, Point b) {
  const auto square = [p](Point q) { return (q.x - p.x) * (q.x - p.x) + (q.y - p.y) * (q.y - p.y); };
  const predicates::Estimate estimate{square(a) - square(b),
                                      5.5 * kRoundoff * (square(a) + square(b)) + kUnderflow};
  if (estimate.certain()) return estimate.value > 0 ? 1 : -1;
  const Vectors<2> vectors(p, {a, b});
  const auto& v = vectors.big();
  return sgn(v[0] * v[0] + v[1] * v[1] - v[2] * v[2] - v[3] * v[3]);
}

bool centre_is_left(Point a, Point b, Point c) {
  // The centre is on the side of c exactly if the angle at c is acute.
  if (orientation(a, b, c) == 0) return is_left(a, b, c) == (precedes(a, c) == precedes(b, c));
  const bool left = is_left(a, b, c);
  const Vectors<2> vectors(c, {a, b});
  const auto& v = vectors.big();
  return left == (sgn(v[0] * v[2] + v[1] * v[3]) > 0);
}

}  // namespace kvoronoi
