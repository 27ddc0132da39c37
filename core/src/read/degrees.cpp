#include "kvoronoi/ogr/degrees.h"

#include <ogr_spatialref.h>

#include <cmath>
#include <numbers>

namespace kvoronoi::ogr {
namespace {

constexpr Box kEurope{-32, 27, 45, 82};
constexpr Box kContiguousUsa{-126, 24, -66, 50};

bool within(const Box& box, const Box& region) {
  return region.contains({box.xmin, box.ymin}) && region.contains({box.xmax, box.ymax});
}

/// Beyond the customary regional choices these are conformal: such a map keeps bisectors true nearby.
std::string projection_for(const Box& box) {
  const double width = box.xmax - box.xmin;
  const double longitude = std::remainder(box.xmin + width / 2, 360);
  const double latitude = (box.ymin + box.ymax) / 2;
  if (width <= 12 && box.ymin >= -80 && box.ymax <= 84) {
    const int utm_zone = static_cast<int>((longitude + 180) / 6) % 60 + 1;
    return "EPSG:" + std::to_string((latitude < 0 ? 32700 : 32600) + utm_zone);
  }
  if (within(box, kEurope)) return "EPSG:3035";
  if (within(box, kContiguousUsa)) return "EPSG:5070";
  if (box.ymin >= 60) return "EPSG:3995";
  if (box.ymax <= -60) return "EPSG:3031";
  if (width <= 180) {
    return "+proj=stere +lat_0=" + std::to_string(std::lround(latitude)) +
           " +lon_0=" + std::to_string(std::lround(longitude)) + " +datum=WGS84";
  }
  // Mercator has no place for the poles; Equal Earth has.
  return box.ymin >= -85 && box.ymax <= 85 ? "EPSG:3395" : "EPSG:8857";
}

}  // namespace

std::string suitable_projection(const OGRSpatialReference& crs, const Box& box) {
  if (!crs.IsGeographic() || box.empty()) return {};
  const double degrees = crs.GetAngularUnits() * 180 / std::numbers::pi;
  const double meridian = crs.GetPrimeMeridian();
  return projection_for(
      {box.xmin * degrees + meridian, box.ymin * degrees, box.xmax * degrees + meridian, box.ymax * degrees});
}

}  // namespace kvoronoi::ogr
