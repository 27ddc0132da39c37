#include "kvoronoi/ogr/degrees.h"

#include <ogr_spatialref.h>

#include <cmath>
#include <numbers>

namespace kvoronoi::ogr {
namespace {

constexpr Box kEurope{-12, 34, 35, 72};
constexpr Box kContiguousUsa{-126, 24, -66, 50};

bool within(const Box& box, const Box& region) {
  return region.contains({box.xmin, box.ymin}) && region.contains({box.xmax, box.ymax});
}

/// Within the box, the scale of each of these varies by about 3% at most.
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
  if (box.ymin >= 70) return "EPSG:3995";
  if (box.ymax <= -70) return "EPSG:3031";
  const double nearest_to_equator = std::clamp(0.0, box.ymin, box.ymax) * std::numbers::pi / 180;
  if (std::hypot(width * std::cos(nearest_to_equator), box.ymax - box.ymin) > 40) return {};
  return "+proj=stere +lat_0=" + std::to_string(std::lround(latitude)) +
         " +lon_0=" + std::to_string(std::lround(longitude)) + " +datum=WGS84";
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
