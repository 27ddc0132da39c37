// Advice for sites whose coordinates are angles.
#pragma once

#include <string>

#include "kvoronoi/types.h"

class OGRSpatialReference;

namespace kvoronoi::ogr {

/// A projected CRS that distorts distances little within `box`, as --t_srs takes it: "EPSG:32632", or a PROJ
/// string. The box is in `crs`, longitude first, and may reach beyond 180 degrees east.
/// Empty if `crs` is not geographic, or the box is empty or too large for any plane.
std::string suitable_projection(const OGRSpatialReference& crs, const Box& box);

}  // namespace kvoronoi::ogr
