// Rounding sites to a lattice.
#pragma once

#include <cmath>

#include "kvoronoi/types.h"

namespace kvoronoi {

/// The nearest point whose coordinates are multiples of `size`; the point itself if that is 0.
inline Point snapped(Point point, double size) {
  if (size == 0) return point;
  const auto round = [size](double coordinate) {
    const double steps = std::round(coordinate / size);
    if (std::abs(steps) >= 0x1p53) return coordinate;
    // Dividing by 100 gives the double nearest to so many hundredths; multiplying by 0.01 need not.
    const double per_unit = std::round(1 / size);
    return 1 / per_unit == size ? steps / per_unit : steps * size;
  };
  return {round(point.x), round(point.y)};
}

}  // namespace kvoronoi
