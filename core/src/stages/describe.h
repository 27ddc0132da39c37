// The fields of the result: what they are, and their values for a feature.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "gis/fields.h"
#include "kvoronoi/ogr/layers.h"
#include "stages/zones.h"

namespace kvoronoi::ogr {

class Describer {
 public:
  /// Tells the points which of their fields to keep. They, the metric and the zones must outlive this, and
  /// the zones need not exist before a feature is described.
  Describer(PointLayer& points, const Options& options, const LayerOptions& layer_options,
            const Metric& metric, std::optional<Zones>& zones, const Context& context);

  /// Adds the fields to a layer whose lowest order is k.
  void add_fields(OGRFeatureDefn& layer, int k) const;
  /// As Layers::source_of_field().
  int source_of(int field) const { return columns_.at(field).source; }
  /// Sets all fields of a feature of such a layer.
  void describe(const Feature& feature, OGRFeature& values);
  /// A text that is the same only for features that agree in the field to dissolve by. Valid until the next
  /// call.
  std::string_view dissolving_value(const Feature& feature);

 private:
  struct Column {
    std::unique_ptr<OGRFieldDefn> definition;
    std::function<void(const Feature&, OGRFeature& values, int field)> set;
    int source = -1;
  };

  OGRFieldDefn& add(const char* name, OGRFieldType type, decltype(Column::set) set);
  void add_own(Geometry geometry);
  void add_site(const char* name, std::size_t index);
  void add_sites(const char* name, std::vector<SiteId> Feature::*list);
  void add_measures(const Options& options, const LayerOptions& layer_options);
  void add_attributes();
  void keep_only(const std::string& dissolved, std::size_t own);
  const OGRFeature& record(SiteId id);
  void append_name(SiteId id);
  std::string_view join(const std::vector<SiteId>& ids);

  PointLayer& points_;
  const Metric& metric_;
  std::optional<Zones>& zones_;
  const Context& context_;
  bool ranks_;
  int id_field_ = -1;  ///< Its index among the points' fields, if there is one.
  std::vector<Column> columns_;
  std::size_t dissolved_ = 0;  ///< Its column.
  std::unique_ptr<OGRFeature> dissolved_value_;

  const OGRFeature* record_ = nullptr;
  SiteId record_id_ = 0;
  /// The short names that were used lately, since each is in several features that follow each other.
  std::vector<std::pair<std::optional<SiteId>, std::string>> names_;
  double area_ = 0;  // Of the feature that is being described.
  std::string text_;
  bool warned_of_separator_ = false;
};

}  // namespace kvoronoi::ogr
