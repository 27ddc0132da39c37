// The points of a layer as longitudes and latitudes, for geodesic distances.
#pragma once

#include "gis/map.h"

namespace kvoronoi::ogr {

class Places final : public SiteSource {
 public:
  /// Snaps the points in their own CRS, then takes them to the ellipsoid of the map.
  Places(SiteSource& points, const OGRSpatialReference* crs, double snap, const Map& map);

  void rewind() override { points_.rewind(); }
  std::size_t read(std::span<Site> buffer) override;
  std::optional<std::uint64_t> size_hint() override { return points_.size_hint(); }

 private:
  SiteSource& points_;
  double snap_;
  double degrees_per_unit_;
  std::unique_ptr<OGRCoordinateTransformation> transform_;
};

}  // namespace kvoronoi::ogr
