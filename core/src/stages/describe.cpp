#include "stages/describe.h"

#include <numeric>
#include <utility>

#include "gis/wkt.h"

namespace kvoronoi::ogr {
namespace {

/// The field's index, or -1 for the FID.
int find_id_field(const PointLayer& points, const std::string& name) {
  const OGRFeatureDefn& fields = points.fields();
  for (const int index :
       {fields.GetFieldIndexCaseSensitive(name.c_str()), fields.GetFieldIndex(name.c_str())}) {
    if (index >= 0) return index;
  }
  // QGIS shows the FID as a field, and OGR does not.
  if (EQUAL(name.c_str(), "fid") || EQUAL(name.c_str(), points.fid_column().c_str())) return -1;
  std::string choice = points.fid_column();
  for (const std::string& field : field_names(fields)) choice += (choice.empty() ? "" : ", ") + field;
  throw UsageError("id-field", "The points have no field '" + name + "'. " +
                                   (choice.empty() ? "They have no fields at all" : "Choose from " + choice) +
                                   ".");
}

}  // namespace

Describer::Describer(PointLayer& points, const Options& options, const LayerOptions& layer_options,
                     const Context& context)
    : points_(points), context_(context) {
  const bool cells = options.geometry == Geometry::cells;
  // A table is read whole to tell the types of its fields, so they are asked for only when needed.
  if (!layer_options.id_field.empty()) id_field_ = find_id_field(points, layer_options.id_field);
  if (layer_options.attributes && cells && options.min_order == 1)
    attributes_ = points.fields().GetFieldCount();
  std::vector<int> kept(attributes_);
  std::iota(kept.begin(), kept.end(), 0);
  if (kept.empty() && id_field_ >= 0) kept = {id_field_};
  if (!kept.empty()) points.keep_fields(kept);

  add("k", OFTInteger,
      [](const Feature& f, OGRFeature& values, int i) { values.SetField(i, GIntBig{f.order}); });
  if (cells) {
    add_sites("sites", &Feature::sites);
  } else {
    add_site("site_a", 0);
    add_site("site_b", 1);
    add_sites("closer", &Feature::closer);
    add("unbounded", OFTInteger, [](const Feature& f, OGRFeature& values, int i) {
      values.SetField(i, f.unbounded ? 1 : 0);
    }).SetSubType(OFSTBoolean);
  }
}

OGRFieldDefn& Describer::add(const char* name, OGRFieldType type, decltype(Column::set) set) {
  columns_.push_back({std::make_unique<OGRFieldDefn>(name, type), std::move(set)});
  return *columns_.back().definition;
}

void Describer::add_site(const char* name, std::size_t index) {
  OGRFieldDefn& field = add(name, OFTInteger64, [this, index](const Feature& f, OGRFeature& values, int i) {
    id_field_ < 0 ? values.SetField(i, GIntBig{f.sites[index]})
                  : copy_value(points_.record(f.sites[index]), id_field_, values, i);
  });
  if (id_field_ >= 0) copy_type(*points_.fields().GetFieldDefn(id_field_), field);
}

void Describer::add_sites(const char* name, std::vector<SiteId> Feature::*list) {
  add(name, OFTString, [this, list](const Feature& f, OGRFeature& values, int i) {
    // Setting a text allocates, and `closer` is empty throughout order 1.
    if (!(f.*list).empty() || !values.IsFieldSetAndNotNull(i) || *values.GetRawFieldRef(i)->String != 0)
      values.SetField(i, join(f.*list));
  });
}

const char* Describer::join(const std::vector<SiteId>& ids) {
  text_.clear();
  for (const SiteId& id : ids) {
    if (&id != ids.data()) text_ += '|';
    const std::size_t begin = text_.size();
    id_field_ < 0 ? append_number(text_, id) : append_value(text_, points_.record(id), id_field_);
    if (ids.size() > 1 && text_.find('|', begin) != std::string::npos &&
        !std::exchange(warned_of_separator_, true)) {
      context_.warn("The id '" + text_.substr(begin) +
                    "' contains |, which also separates the ids in a list of sites. Choose another id "
                    "field if you need to split those lists.");
    }
  }
  return text_.c_str();
}

void Describer::add_fields(OGRFeatureDefn& layer, int k) const {
  for (const Column& column : columns_) layer.AddFieldDefn(column.definition.get());
  if (k > 1 || attributes_ == 0) return;
  // A GeoPackage's own two columns are kept free in every format, so that a copy to one succeeds.
  std::vector<std::string> taken = field_names(layer);
  taken.insert(taken.end(), {"fid", "geom"});
  int index = 0;
  for (const std::string& name : distinct_names(field_names(points_.fields()), taken)) {
    const OGRFieldDefn& original = *points_.fields().GetFieldDefn(index++);
    OGRFieldDefn field(name.c_str(), original.GetType());
    copy_type(original, field);
    field.SetAlternativeName(original.GetAlternativeNameRef());
    field.SetDomainName(original.GetDomainName());
    layer.AddFieldDefn(&field);
  }
}

void Describer::describe(const Feature& feature, OGRFeature& values) {
  int field = 0;
  for (const Column& column : columns_) column.set(feature, values, field++);
  const int copied = values.GetFieldCount() - field;
  const OGRFeature* record =
      copied > 0 && feature.sites.size() == 1 ? &points_.record(feature.sites[0]) : nullptr;
  for (int i = 0; i < copied; ++i) {
    record != nullptr ? copy_value(*record, i, values, field + i) : values.SetFieldNull(field + i);
  }
  values.SetFID(feature.serial);
}

}  // namespace kvoronoi::ogr
