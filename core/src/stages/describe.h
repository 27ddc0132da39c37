// The fields of the result: what they are, and their values for a feature.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gis/fields.h"
#include "kvoronoi/ogr/layers.h"
#include "stages/step.h"

namespace kvoronoi::ogr {

class Describer {
 public:
  /// Tells the points, which must outlive this, which of their fields to keep.
  Describer(PointLayer& points, const Options& options, const LayerOptions& layer_options,
            const Context& context);

  /// Adds the fields to a layer whose lowest order is k.
  void add_fields(OGRFeatureDefn& layer, int k) const;
  /// Sets all fields of a feature of such a layer.
  void describe(const Feature& feature, OGRFeature& values);

 private:
  /// One of our own fields. The copied attributes come after these.
  struct Column {
    std::unique_ptr<OGRFieldDefn> definition;
    std::function<void(const Feature&, OGRFeature& values, int field)> set;
  };

  OGRFieldDefn& add(const char* name, OGRFieldType type, decltype(Column::set) set);
  void add_site(const char* name, std::size_t index);
  void add_sites(const char* name, std::vector<SiteId> Feature::*list);
  const char* join(const std::vector<SiteId>& ids);

  PointLayer& points_;
  const Context& context_;
  int id_field_ = -1;   ///< Its index among the points' fields, if there is one.
  int attributes_ = 0;  ///< How many fields are copied: all or none.
  std::vector<Column> columns_;
  std::string text_;
  bool warned_of_separator_ = false;
};

}  // namespace kvoronoi::ogr
