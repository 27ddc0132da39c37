// The steps that cut drawn features at rectangles. Both leave valid polygons, whatever they are given.
#pragma once

#include <vector>

#include "stages/step.h"

namespace kvoronoi::ogr {

/// Rectangles of a map.
Line cut_at_rectangles(Line before, const std::vector<Box>& rectangles);

/// Boxes of longitudes and latitudes. What lies 360 degrees beside one is moved into it. A side along a box
/// gets a point at every whole degree, so that it bends when a GIS shows it in another CRS.
Line cut_at_places(Line before, const std::vector<Box>& boxes);

}  // namespace kvoronoi::ogr
