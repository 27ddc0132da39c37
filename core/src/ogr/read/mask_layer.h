// Reading the polygons of a mask.
#pragma once

#include <vector>

#include "kvoronoi/ogr/layers.h"

namespace kvoronoi::ogr {

/// All of the clip's polygons as Mask takes them: flat, linear, with closed rings, and in `crs`.
std::vector<Wkb> read_mask(const Clip& clip, const OGRSpatialReference* crs, Context& context);

}  // namespace kvoronoi::ogr
