#include "read/places.h"

#include "geometry/snap.h"

namespace kvoronoi::ogr {

Places::Places(SiteSource& points, const OGRSpatialReference* crs, double snap, const Map& map)
    : points_(points), snap_(snap), degrees_per_unit_(map.degrees_per_unit()) {
  const Map source(crs);
  if (source.crs().IsSame(&map.geographic()) != 0) return;
  const ErrorTrap trap;
  transform_.reset(OGRCreateCoordinateTransformation(&source.crs(), &map.geographic()));
  if (!transform_) trap.fail("Cannot take the points to longitudes and latitudes");
}

std::size_t Places::read(std::span<Site> buffer) {
  const std::size_t count = points_.read(buffer);
  const ErrorTrap quiet;
  for (Site& site : buffer.first(count)) {
    Point p = snapped(site.point, snap_);
    if (transform_ && !(transform_->Transform(1, &p.x, &p.y) != 0 && std::isfinite(p.x + p.y))) {
      throw Error("Feature " + std::to_string(site.id) + ", at " +
                  CPLSPrintf("%.10g, %.10g", site.point.x, site.point.y) +
                  ", has no longitude and latitude. Check the input's CRS (--a_srs), and that x and y are "
                  "not swapped.");
    }
    site.point = {p.x * degrees_per_unit_, p.y * degrees_per_unit_};
  }
  return count;
}

}  // namespace kvoronoi::ogr
