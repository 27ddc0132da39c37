// Trigonometry in degrees, for loops over many places. Unlike the C library's, it is exact at right angles,
// has the same bits on every platform, and has no branch, so that the compiler can do two angles at once.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "kvoronoi/types.h"

namespace kvoronoi {

inline constexpr double kDegree = 0.017453292519943295;

inline double nearest_whole(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

namespace taylor {

/// The first N coefficients of a series in x^2 that starts with 1. The k-th is ratio(k) times the one before.
template <std::size_t N>
constexpr std::array<double, N> series(auto ratio) {
  std::array<double, N> terms{1};
  for (std::size_t k = 1; k < N; ++k) terms[k] = terms[k - 1] * ratio(2.0 * static_cast<double>(k));
  return terms;
}

inline constexpr auto kCosine = series<9>([](double n) { return -1 / (n * (n - 1)); });
inline constexpr auto kSineOverX = series<8>([](double n) { return -1 / (n * (n + 1)); });
inline constexpr auto kArctangentOverX = series<19>([](double n) { return (1 - n) / (n + 1); });

/// The sum of the first N terms, by Estrin's scheme, whose chains are short.
template <std::size_t N, std::size_t All>
[[gnu::always_inline]] inline double sum(const std::array<double, All>& terms, double square) {
  if constexpr (N == 1) {
    return terms[0];
  } else {
    std::array<double, (N + 1) / 2> pairs{};
#pragma GCC unroll 16
    for (std::size_t k = 0; k < N; k += 2)
      pairs[k / 2] = k + 1 < N ? terms[k] + terms[k + 1] * square : terms[k];
    return sum<pairs.size()>(pairs, square * square);
  }
}

}  // namespace taylor

/// Of up to 90 degrees, to seven digits.
[[gnu::always_inline]] inline double rough_sine(double degrees) {
  const double x = degrees * kDegree;
  return x * taylor::sum<6>(taylor::kSineOverX, x * x);
}

/// The cosine and the sine, within 4e-16.
[[gnu::always_inline]] inline Point turn(double degrees) {
  const double quarters = nearest_whole(degrees * (1.0 / 90)), x = (degrees - 90 * quarters) * kDegree;
  const double c = taylor::sum<9>(taylor::kCosine, x * x), s = x * taylor::sum<8>(taylor::kSineOverX, x * x);
  const double q = quarters - 4 * nearest_whole(quarters / 4), cos_q = 1 - std::abs(q),
               sin_q = q * (2 - std::abs(q));
  return {c * cos_q - s * sin_q, s * cos_q + c * sin_q};
}

/// The inverse, within 1e-13 degrees, for a way of any length but 0.
[[gnu::always_inline]] inline double angle_of(Point way) {
  const double x = std::abs(way.x), y = std::abs(way.y), low = std::min(x, y), high = std::max(x, y);
  // The tangent is measured from the nearest multiple of 45 degrees.
  const double diagonal = low > 0.41421356 * high ? 1 : 0;
  const double t = (low - diagonal * high) / (high + diagonal * low);
  const double octant = 45 * diagonal + t * (1 / kDegree) * taylor::sum<19>(taylor::kArctangentOverX, t * t);
  const double quadrant = y > x ? 90 - octant : octant;
  return std::copysign(way.x < 0 ? 180 - quadrant : quadrant, way.y);
}

}  // namespace kvoronoi
