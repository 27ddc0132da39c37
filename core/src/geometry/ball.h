// Double-double arithmetic that keeps a bound on its own error.
#pragma once

#include <cmath>
#include <optional>

namespace kvoronoi {

/// A number that is within about `radius` of high + low. The radius is itself rounded, and is doubled
/// before anything relies on it. Overflow leaves a NaN.
class Ball {
 public:
  explicit Ball(double value) : high_(value) {}

  friend Ball operator+(const Ball& a, const Ball& b) {
    const Ball highs = sum(a.high_, b.high_);
    Ball result = sum(highs.high_, highs.low_ + (a.low_ + b.low_));
    result.radius_ =
        a.radius_ + b.radius_ + 0x1p-51 * (std::abs(highs.low_) + std::abs(a.low_) + std::abs(b.low_));
    return result;
  }

  friend Ball operator-(const Ball& a, const Ball& b) { return a + Ball(-b.high_, -b.low_, b.radius_); }

  friend Ball operator*(const Ball& a, const Ball& b) {
    const Ball highs = product(a.high_, b.high_);
    Ball result = sum(highs.high_, highs.low_ + (a.high_ * b.low_ + a.low_ * b.high_));
    result.radius_ = std::abs(a.high_) * b.radius_ + std::abs(b.high_) * a.radius_ + a.radius_ * b.radius_ +
                     0x1p-102 * std::abs(highs.high_) + kUnderflow;
    return result;
  }

  /// The double nearest to base + numerator / denominator, unless the error bounds leave that open.
  friend std::optional<double> round_quotient(double base, const Ball& numerator, const Ball& denominator) {
    const double size = std::abs(denominator.high_);
    if (!(8 * denominator.radius_ < size)) return std::nullopt;
    const double quotient = numerator.high_ / denominator.high_;
    const Ball rest = numerator - denominator * Ball(quotient);
    const double correction = rest.high_ / denominator.high_;
    const Ball total = sum(base, quotient);
    const double low = total.low_ + correction;
    const double error =
        4 * (rest.radius_ / size + std::abs(correction) * (0x1p-52 + denominator.radius_ / size)) +
        0x1p-51 * std::abs(low) + kUnderflow;
    const double result = total.high_ + (low - error);
    if (result != total.high_ + (low + error) || !std::isfinite(result)) return std::nullopt;
    return result;
  }

 private:
  static constexpr double kUnderflow = 1e-300;

  Ball(double high, double low, double radius) : high_(high), low_(low), radius_(radius) {}

  /// Knuth's sum and Dekker's product, both without error.
  static Ball sum(double a, double b) {
    const double high = a + b;
    const double of_b = high - a;
    return {high, (a - (high - of_b)) + (b - of_b), 0};
  }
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
