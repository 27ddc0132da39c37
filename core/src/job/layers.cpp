#include "kvoronoi/ogr/layers.h"

#include <numeric>

#include "base/hashing.h"
#include "job/layers_state.h"
#include "read/mask_layer.h"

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

void check_clip(const Clip& clip, const Options& options) {
  if (clip.given() && options.no_clip) {
    throw UsageError("no-clip", "Edges cannot be both cut at a mask and left whole. Choose one.");
  }
  if (clip.dataset.empty() && !(clip.layer.empty() && clip.where.empty())) {
    throw UsageError("clip", "A layer or a condition for the mask is given, but no dataset. Name one.");
  }
}

void add_field(OGRFeatureDefn& layer, const char* name, const OGRFieldDefn& like) {
  OGRFieldDefn field(name, like.GetType());
  copy_type(like, field);
  layer.AddFieldDefn(&field);
}

void add_edge_fields(OGRFeatureDefn& layer, const OGRFieldDefn* id_field) {
  const OGRFieldDefn fid("", OFTInteger64);
  OGRFieldDefn boolean("", OFTInteger);
  boolean.SetSubType(OFSTBoolean);
  add_field(layer, "site_a", id_field != nullptr ? *id_field : fid);
  add_field(layer, "site_b", id_field != nullptr ? *id_field : fid);
  add_field(layer, "closer", OGRFieldDefn("", OFTString));
  add_field(layer, "unbounded", boolean);
}

void add_attributes(OGRFeatureDefn& layer, const OGRFeatureDefn& attributes) {
  // A GeoPackage's own two columns are kept free in every format, so that a copy to one succeeds.
  int index = 0;
  for (const std::string& name : distinct_names(field_names(attributes), {"k", "sites", "fid", "geom"})) {
    const OGRFieldDefn& original = *attributes.GetFieldDefn(index++);
    OGRFieldDefn field(name.c_str(), original.GetType());
    copy_type(original, field);
    field.SetAlternativeName(original.GetAlternativeNameRef());
    field.SetDomainName(original.GetDomainName());
    layer.AddFieldDefn(&field);
  }
}

}  // namespace

Layers::Layers(PointLayer& points, const Options& options, const LayerOptions& layer_options,
               Context& context)
    : state_(std::make_unique<State>(points, context)) {
  validate(options);
  check_clip(layer_options.clip, options);
  const bool cells = options.geometry == Geometry::cells;
  State& s = *state_;
  s.options = options;
  s.clip = layer_options.clip;
  // Later on, the name of the open input may stand for a newer file.
  if (auto& cache = s.options.site_cache; cache && cache->key.empty()) {
    cache->key = s.points.fingerprint();
    if (cache->key.empty()) {
      s.context.warn("The site cache is not used, since there is no telling when this input changes.");
      cache.reset();
    }
  }
  // A table is read whole to tell the types of its fields, so they are asked for only when needed.
  if (!layer_options.id_field.empty()) s.id_field = find_id_field(points, layer_options.id_field);
  if (layer_options.attributes && cells && options.min_order == 1)
    s.attributes = points.fields().GetFieldCount();

  std::vector<int> kept(s.attributes);
  std::iota(kept.begin(), kept.end(), 0);
  if (kept.empty() && s.id_field >= 0) kept = {s.id_field};
  if (!kept.empty()) points.keep_fields(kept);

  const Crs crs = copy_crs(points.crs());
  const OGRwkbGeometryType type = cells ? wkbPolygon : wkbLineString;
  const bool single = !layer_options.single_layer.empty();
  for (int k = options.min_order; k <= (single ? options.min_order : options.max_order); ++k) {
    const std::string name =
        single ? layer_options.single_layer
               : (cells ? "cells_" : "edges_") + (options.farthest() ? "farthest" : std::to_string(k));
    OGRFeatureDefn& layer = *s.definitions.emplace_back(new OGRFeatureDefn(name.c_str()));
    layer.Reference();
    layer.SetGeomType(s.clip.given() ? OGR_GT_GetCollection(type) : type);
    layer.GetGeomFieldDefn(0)->SetSpatialRef(crs.get());
    add_field(layer, "k", OGRFieldDefn("", OFTInteger));
    if (cells) {
      add_field(layer, "sites", OGRFieldDefn("", OFTString));
      if (k == 1 && s.attributes > 0) add_attributes(layer, points.fields());
    } else {
      add_edge_fields(layer, s.id_field < 0 ? nullptr : points.fields().GetFieldDefn(s.id_field));
    }
  }
}

Layers::~Layers() = default;

std::size_t Layers::size() const { return state_->definitions.size(); }

OGRFeatureDefn& Layers::definition(std::size_t layer) const { return *state_->definitions.at(layer); }

Selection Layers::selection(std::size_t layer) const {
  Selection selection;
  if (size() > 1) selection.order = state_->options.min_order + static_cast<int>(layer);
  return selection;
}

Diagram& Layers::diagram() {
  State& s = *state_;
  if (s.diagram) return *s.diagram;

  // A fault of the mask shows before the sites are read. Its shape in their CRS depends on where they are.
  const std::vector<MaskPart> parts = read_mask(s.clip, s.points.crs(), s.context);
  Options options = s.options;
  if (s.clip.given()) options.buffer_percent = Options().buffer_percent;
  const Summary& summary = s.diagram.emplace(s.source, options, s.context).summary();
  s.read_for_records = s.points.load_records();
  if (s.clip.given()) {
    try {
      s.mask.emplace(parts, Surroundings{s.points.crs(), s.options.extent.value_or(summary.bounds)},
                     s.context);
    } catch (...) {
      s.diagram.reset();
      throw;
    }
    for (const MaskPart& part : parts) {
      for (const Wkb& wkb : part.polygons)
        s.mask_hash = hash({reinterpret_cast<const char*>(wkb.data()), wkb.size()}, s.mask_hash);
      if (part.to_sites) s.mask_hash = hash(crs_fingerprint(part.crs.get()), s.mask_hash);
    }
    if (!s.options.extent) s.diagram->cut_at(s.mask->bounds());
  }
  if (s.mask && summary.sites > 0 && !s.mask->bounds().intersects(summary.bounds)) {
    s.context.warn("No site lies in or near the mask. Check that both have the right CRS.");
  }
  return *s.diagram;
}

std::uint64_t Layers::count(const Selection& selection) {
  std::uint64_t count = 0;
  if (state_->clip.given()) {
    for (FeatureStream stream = features(selection); stream.next();) ++count;
  } else {
    for (Stream stream = diagram().stream(selection); const Batch* batch = stream.next();)
      count += batch->size();
    state_->features += count;
  }
  return count;
}

Statistics Layers::statistics() const {
  const State& s = *state_;
  if (!s.diagram) return {};
  const std::string points = s.points.fingerprint();
  return {.sites = s.diagram->summary().sites,
          .duplicates = s.diagram->summary().duplicates,
          .skipped = s.points.skipped(),
          .features = s.features,
          .input_passes = s.diagram->input_passes() + (s.read_for_records ? 1 : 0),
          .peak_workspace_bytes = s.context.memory()->peak_bytes(),
          .read_seconds = s.source.seconds(),
          .fingerprint = points.empty() ? "" : std::to_string(hash(points, s.mask_hash))};
}

}  // namespace kvoronoi::ogr
