// Stands in for the C library's hypot, whose last bit often differs from that on Linux. The lengths of rays
// depend on it. The method is the one that Linux uses too: C. F. Borges's correction without a fused
// multiply-add.
#include <algorithm>
#include <cmath>

extern "C" double hypot(double x, double y) {
  if (std::isinf(x) || std::isinf(y)) return HUGE_VAL;
  if (std::isnan(x) || std::isnan(y)) return x + y;
  double a = std::max(std::abs(x), std::abs(y)), b = std::min(std::abs(x), std::abs(y));
  // A power of two keeps the squares within range, and changes no digit.
  const double scale = a > 0x1p511 ? 0x1p-600 : b < 0x1p-459 && a < 1 ? 0x1p600 : 1;
  if (b * scale <= a * scale * 0x1p-54) return a + b;
  a *= scale, b *= scale;

  const double root = std::sqrt(a * a + b * b);
  const bool alike = root <= 2 * b;
  const double d = root - (alike ? b : a);
  // This is root² - a² - b², in terms that are nearly exact.
  const double excess =
      alike ? a * (2 * d - a) + (d - 2 * (a - b)) * d : 2 * d * (a - 2 * b) + ((4 * d - b) * b + d * d);
  return (root - excess / (2 * root)) / scale;
}
