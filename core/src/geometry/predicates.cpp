#include "geometry/predicates.h"

#include <gmpxx.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <utility>

#include "base/assertion.h"
#include "base/per_thread.h"

namespace kvoronoi {
namespace {

__extension__ using Int128 = __int128;

/// N points as vectors from one more, scaled to integers by a common power of two: x0, y0, x1, y1, ...
template <std::size_t N>
class Vectors {
 public:
  /// A machine integer from fit() is smaller than two to this power.
  static constexpr int kBits = 61;

  Vectors(Point origin, const std::array<Point, N>& points) {
    for (std::size_t i = 0; i <= N; ++i) {
      const Point p = i < N ? points[i] : origin;
      KVORONOI_ASSERT(std::isfinite(p.x) && std::isfinite(p.y));
      coordinates_[2 * i] = p.x;
      coordinates_[2 * i + 1] = p.y;
    }
  }

  /// Gives them as machine integers, if they fit. They do unless the coordinates differ much in size.
  bool fit(std::array<std::int64_t, 2 * N>& vectors) const {
    double largest = 0x1p-900;
    for (const double c : coordinates_) largest = std::max(largest, std::abs(c));
    const std::uint64_t biased = (std::bit_cast<std::uint64_t>(largest) >> 52) - (kBits - 2);
    const auto unit = std::bit_cast<double>(biased << 52),
               scale = std::bit_cast<double>((2046 - biased) << 52);
    std::array<std::int64_t, 2 * N + 2> whole{};
    bool exact = true;
    for (std::size_t i = 0; i < whole.size(); ++i) {
      whole[i] = static_cast<std::int64_t>(coordinates_[i] * scale);
      exact &= static_cast<double>(whole[i]) * unit == coordinates_[i];
    }
    for (std::size_t i = 0; i < 2 * N; ++i) vectors[i] = whole[i] - whole[2 * N + i % 2];
    return exact;
  }

  /// Gives them as big integers, valid until this thread's next call.
  const std::array<mpz_class, 2 * N + 2>& big() const {
    thread_local auto& vectors = make_for_this_thread<std::array<mpz_class, 2 * N + 2>>();
    std::array<int, 2 * N + 2> exponents{};
    for (std::size_t i = 0; i < vectors.size(); ++i)
      vectors[i] = std::frexp(coordinates_[i], &exponents[i]) * 0x1p53;
    const int least = std::ranges::min(exponents);
    for (std::size_t i = 0; i < vectors.size(); ++i)
      vectors[i] <<= static_cast<mp_bitcnt_t>(exponents[i] - least);
    for (std::size_t i = 0; i < 2 * N; ++i) vectors[i] -= vectors[2 * N + i % 2];
    return vectors;
  }

 private:
  std::array<double, 2 * N + 2> coordinates_{};
};

int sign(Int128 value) { return static_cast<int>(value > 0) - static_cast<int>(value < 0); }

/// A sum of three products at most, of factors below 2^123. It is kept as three digits in base 2^62.
class WideSum {
 public:
  void add_product(Int128 a, Int128 b) {
    low_ += Int128{low(a)} * low(b);
    middle_ += Int128{low(a)} * high(b) + Int128{high(a)} * low(b);
    high_ += Int128{high(a)} * high(b);
  }
  int sign() const {
    const Int128 middle = middle_ + (low_ >> 62), top = high_ + (middle >> 62);
    return kvoronoi::sign(top | static_cast<int>((low(middle) | low(low_)) != 0));
  }

 private:
  static std::int64_t low(Int128 value) { return static_cast<std::int64_t>(value) & ((1LL << 62) - 1); }
  static std::int64_t high(Int128 value) { return static_cast<std::int64_t>(value >> 62); }

  Int128 low_ = 0, middle_ = 0, high_ = 0;
};

/// Whether an even number of swaps sorts the points into the order of their perturbations.
bool is_even(Point a, Point b, Point c) { return (precedes(b, a) != precedes(c, a)) == precedes(c, b); }
bool is_even(Point a, Point b, Point c, Point d) {
  return is_even(b, c, d) == ((precedes(b, a) != precedes(c, a)) == precedes(d, a));
}

/// Whether the points share an x or a y, as on a transect or a side of a grid.
bool in_a_row(Point first, auto... others) {
  return ((static_cast<int>(others.x == first.x) & ...) | (static_cast<int>(others.y == first.y) & ...)) != 0;
}

}  // namespace

namespace predicates {

int exact_orientation(Point a, Point b, Point c) {
  if (in_a_row(a, b, c)) return 0;
  const Vectors<2> vectors(c, {a, b});
  if (std::array<std::int64_t, 4> v{}; vectors.fit(v)) return sign(Int128{v[0]} * v[3] - Int128{v[1]} * v[2]);
  const auto& v = vectors.big();
  return sgn(v[0] * v[3] - v[1] * v[2]);
}

int exact_circle(Point a, Point b, Point c, Point d) {
  const Vectors<3> vectors(d, {a, b, c});
  constexpr std::array<std::array<std::size_t, 3>, 3> kTerms{{{0, 2, 4}, {2, 4, 0}, {4, 0, 2}}};
  if (std::array<std::int64_t, 6> v{}; vectors.fit(v)) {
    const auto times = [&](std::size_t i, std::size_t j) { return Int128{v[i]} * v[j]; };
    WideSum sum;
    for (const auto& [i, j, k] : kTerms)
      sum.add_product(times(i, i) + times(i + 1, i + 1), times(j, k + 1) - times(j + 1, k));
    return sum.sign();
  }
  // Spelled out in GMP's own calls, because temporaries would cost more than the arithmetic.
  thread_local auto& numbers = make_for_this_thread<std::array<mpz_class, 3>>();
  auto& [sum, lift, minor] = numbers;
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
  return is_even(a, b, c);
}

bool settle_circle(Point a, Point b, Point c, Point d) {
  KVORONOI_ASSERT(a != b && a != c && a != d && b != c && b != d && c != d);
  if (at_infinity(a)) return is_left(b, c, d);
  if (at_infinity(b)) return is_left(c, a, d);
  if (at_infinity(c)) return is_left(a, b, d);
  if (at_infinity(d)) return !is_left(a, b, c);
  if (in_a_row(a, b, c, d)) return !is_even(a, b, c, d);
  if (const int exact = exact_circle(a, b, c, d)) return exact > 0;
  // The determinant grows with the z of the point that moves most as the other three turn left. If they do
  // not turn at all, the four are collinear, and that point's move off their line makes it negative.
  const std::array p{a, b, c, d};
  const std::size_t one = precedes(b, a) ? 1 : 0, other = precedes(d, c) ? 3 : 2;
  const std::size_t first = precedes(p[other], p[one]) ? other : one;
  const int turn = orientation(p[first ^ 1], p[first ^ 2], p[first ^ 3]);
  return turn != 0 ? turn > 0 : !is_even(a, b, c, d);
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
