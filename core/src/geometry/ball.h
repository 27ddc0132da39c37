// Double-double arithmetic with a running error bound: the step between plain doubles and rationals.
#pragma once

#include <cmath>
#include <optional>

#include "geometry/predicates.h"

namespace kvoronoi {

/// A number that is within `radius` of high + low, where |low| <= u |high|. The radius is itself rounded, by
/// a few u of it in each operation, so round_quotient() counts it double. Overflow leaves a NaN.
class Ball {
 public:
  explicit Ball(double value) : high_(value) {}

  /// Knuth's sum, which has no error.
  static Ball sum(double a, double b) {
    const double high = a + b;
    const double of_b = high - a;
    return {high, (a - (high - of_b)) + (b - of_b), 0};
  }

  /// The number as one double, and how far that may be off.
  double estimate() const { return high_; }
  double error() const { return 2 * radius_ + std::abs(low_); }

  // Bound: only the two additions of the three low parts round, each by u times the sum of their sizes.
  friend Ball operator+(const Ball& a, const Ball& b) {
    const Ball highs = sum(a.high_, b.high_);
    Ball result = sum(highs.high_, highs.low_ + (a.low_ + b.low_));
    result.radius_ =
        a.radius_ + b.radius_ + 4 * kRoundoff * (std::abs(highs.low_) + std::abs(a.low_) + std::abs(b.low_));
    return result;
  }

  friend Ball operator-(const Ball& a, const Ball& b) { return a + Ball(-b.high_, -b.low_, b.radius_); }

  // Bound, in units of u^2 |a.high b.high|: leaving out a.low b.low costs 1, rounding the two mixed products
  // 2, their sum 2, and the last sum 3. That makes 8 of the 16.
  friend Ball operator*(const Ball& a, const Ball& b) {
    const Ball highs = product(a.high_, b.high_);
    Ball result = sum(highs.high_, highs.low_ + (a.high_ * b.low_ + a.low_ * b.high_));
    result.radius_ = std::abs(a.high_) * b.radius_ + std::abs(b.high_) * a.radius_ + a.radius_ * b.radius_ +
                     16 * kRoundoff * kRoundoff * std::abs(highs.high_) + kUnderflow;
    return result;
  }

  /// The double nearest to base + numerator / denominator, unless the error bounds leave that open.
  //
  // Bound: the fraction is exactly quotient + rest / denominator, and `correction` estimates the second term.
  // The true denominator is at least 3/4 of `size`. So the radii, doubled, cost 8/3 (rest.radius +
  // |correction| denominator.radius) / size. Leaving out the two low parts and dividing costs (8/3 + 1) u
  // |correction|. Rounding low and low +- error costs 2 u |low|.
  friend std::optional<double> round_quotient(double base, const Ball& numerator, const Ball& denominator) {
    const double size = std::abs(denominator.high_);
    if (!(8 * denominator.radius_ < size)) return std::nullopt;
    const double quotient = numerator.high_ / denominator.high_;
    const Ball rest = numerator - denominator * Ball(quotient);
    const double correction = rest.high_ / denominator.high_;
    const Ball total = sum(base, quotient);
    const double low = total.low_ + correction;
    const double error =
        4 * (rest.radius_ / size + std::abs(correction) * (2 * kRoundoff + denominator.radius_ / size)) +
        4 * kRoundoff * std::abs(low) + kUnderflow;
    const double result = total.high_ + (low - error);
    if (result != total.high_ + (low + error) || !std::isfinite(result)) return std::nullopt;
    return result;
  }

 private:
  Ball(double high, double low, double radius) : high_(high), low_(low), radius_(radius) {}

  /// Dekker's product, which has no error.
  static Ball product(double a, double b) {
    const auto upper_half = [](double value) {
      const double scaled = value * (0x1p27 + 1);
      return scaled - (scaled - value);
    };
    const double a1 = upper_half(a), a2 = a - a1, b1 = upper_half(b), b2 = b - b1;
    const double high = a * b;
    return {high, a2 * b2 - (high - a1 * b1 - a2 * b1 - a1 * b2), 0};
  }

  double high_;
  double low_ = 0;
  double radius_ = 0;
};

}  // namespace kvoronoi
