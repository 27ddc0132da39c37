// The narrowest box around some longitudes and latitudes.
#pragma once

#include <array>
#include <cmath>

#include "kvoronoi/types.h"

namespace kvoronoi {

class GlobeBox {
 public:
  /// The longitude is from -180 to 180.
  void include(Point place) {
    (std::abs(place.y) == 90 ? poles_ : degrees_.at(static_cast<std::size_t>(place.x + 180))).include(place);
  }

  /// It leaves out the widest gap between longitudes, if that is a degree or more. So xmax may pass 180.
  Box box() const {
    Box all;
    for (const Box& degree : degrees_) all.include(degree);
    if (all.empty()) return poles_;
    Box best{all.xmin, std::min(all.ymin, poles_.ymin), all.xmax, std::max(all.ymax, poles_.ymax)};
    double widest = std::max(360 - (all.xmax - all.xmin), 1.0), previous = all.xmin;
    for (const Box& degree : degrees_) {
      if (degree.empty()) continue;
      if (degree.xmin - previous > widest) {
        widest = degree.xmin - previous;
        best.xmin = degree.xmin, best.xmax = previous + 360;
      }
      previous = degree.xmax;
    }
    return best;
  }

 private:
  std::array<Box, 361> degrees_;
  Box poles_;
};

}  // namespace kvoronoi
