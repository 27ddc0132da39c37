// From the polygons of a mask, in any CRS, to valid areas in the CRS of the sites.
#pragma once

#include <vector>

#include "gis/mask_part.h"
#include "kvoronoi/context.h"
#include "stages/geos.h"

namespace kvoronoi::ogr {

/// The sites' CRS, which may be null, and where in it they are.
struct Surroundings {
  const OGRSpatialReference* crs;
  Box box;
  /// Coordinates are degrees on the globe, so the mask is cut at the antimeridian, and may hold a pole.
  bool wraps = false;
};

/// The union of all parts, or if `apart`, an area for each of their features, which may be empty. Invalid
/// polygons are repaired, with a warning.
///
/// A side that is straight in a part's CRS is a curve in the sites', and gets enough points to stay within a
/// metre of it. A part that reaches beyond what that CRS can show is cut to the sites' surroundings, with a
/// warning. Throws Error if no area is left.
std::vector<Geos::Geometry> areas_of(const Geos& geos, const std::vector<MaskPart>& parts, bool apart,
                                     const Surroundings& sites, const Context& context);

}  // namespace kvoronoi::ogr
