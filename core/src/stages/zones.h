// The polygons of a mask, each by itself or all as one zone, and the step that cuts features at them.
#pragma once

#include <map>

#include "gis/box_index.h"
#include "stages/border.h"
#include "stages/mask.h"
#include "stages/mask_union.h"
#include "stages/metric.h"
#include "stages/step.h"

namespace kvoronoi::ogr {

class Zones {
 public:
  /// As areas_of().
  Zones(const std::vector<MaskPart>& parts, bool apart, const Surroundings& sites, const Context& context);

  std::size_t size() const { return zones_.size(); }
  const BoxIndex& boxes() const { return boxes_; }
  const std::optional<std::string>& name(std::size_t zone) const { return zones_[zone].name; }

  /// These two are for zones that are apart. A zone holds its border.
  double area(std::size_t zone, const Metric& metric);
  bool holds(std::size_t zone, Point point) const { return zones_[zone].border->holds(point); }

  /// As Mask::cut().
  bool cut(std::size_t zone, Shape& shape);

 private:
  struct Zone {
    std::optional<std::string> name;
    Geos::Geometry polygons;
    std::optional<Border> border{};  ///< Unless all polygons are one zone, which may be vast.
    std::optional<double> area{};
  };

  const Context& context_;
  Geos geos_;
  std::vector<Zone> zones_;
  BoxIndex boxes_;
  std::map<std::size_t, Mask> masks_;  ///< Of the zones that have been cut at lately.
};

/// Gives each feature a piece in every zone that it meets, or in just the one that is named. The zones must
/// outlive the step.
Line cut_at_zones(Line before, Zones& zones, std::optional<std::size_t> only);

}  // namespace kvoronoi::ogr
