// The step that takes features from longitudes and latitudes to a map.
#pragma once

#include "gis/map.h"
#include "stages/step.h"

namespace kvoronoi::ogr {

/// Each side is halved until it is within `tolerance` metres of its true image, always from the same end. The
/// map must outlive the step.
Line project(Line before, const Map& map, double tolerance);

}  // namespace kvoronoi::ogr
