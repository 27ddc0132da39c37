#include "write/geopackage.h"

#include <ogrsf_frmts.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "gis/fields.h"
#include "gis/text.h"
#include "write/packed_rtree.h"
#include "write/sqlite.h"

namespace kvoronoi::ogr {
namespace {

/// Rows are only appended, so a larger cache gains nothing.
constexpr std::size_t kMaxCacheBytes = std::size_t{1} << 20;
constexpr std::size_t kSegmentBytes = 41;

struct Table {
  explicit Table(OGRLayer& layer)
      : name(layer.GetName()),
        index_name("rtree_" + name + "_" + layer.GetGeometryColumn()),
        into(sql_name(name) + "(" + sql_name(layer.GetGeometryColumn())) {
    for (const std::string& field : field_names(*layer.GetLayerDefn())) {
      into += "," + sql_name(field);
      ++columns;
    }
    into += ")";
  }

  std::string name;
  std::string index_name;
  std::string into;  ///< The geometry, then the fields. SQLite numbers the rows.
  int columns = 1;

  std::int32_t crs_id = 0;
  std::optional<PackedRtree> index;
  sqlite3_int64 first_fid = 1;
  sqlite3_int64 rows = 0;
  Box extent;
};

/// A feature's geometry as GeoPackageBinary: a header, its bounds, and its WKB.
void encode(const FeatureStream& feature, std::int32_t crs_id, std::vector<unsigned char>& blob) {
  const std::span<const unsigned char> wkb = feature.wkb();
  const Box& box = feature.bounds();
  // The bounds are optional, and a segment's would only repeat its ends.
  const bool with_bounds = wkb.size() > kSegmentBytes;
  const std::array<double, 4> bounds = {box.xmin, box.xmax, box.ymin, box.ymax};
  const std::array<unsigned char, 4> header = {
      'G', 'P', 0, static_cast<unsigned char>(kByteOrder | (with_bounds ? 2 : 0))};
  const std::size_t before_wkb = 8 + (with_bounds ? sizeof bounds : 0);
  blob.resize(before_wkb + wkb.size());
  std::memcpy(&blob[0], header.data(), 4);
  std::memcpy(&blob[4], &crs_id, 4);
  if (with_bounds) std::memcpy(&blob[8], bounds.data(), sizeof bounds);
  std::memcpy(&blob[before_wkb], wkb.data(), wkb.size());
}

void put_value(const OGRFeature& values, int field, OGRFieldType type, sqlite3_context* result) {
  const OGRField& value = *values.GetRawFieldRef(field);
  if (OGR_RawField_IsNull(&value) != 0) return sqlite3_result_null(result);
  switch (type) {
    case OFTInteger:
      return sqlite3_result_int(result, value.Integer);
    case OFTInteger64:
      return sqlite3_result_int64(result, value.Integer64);
    case OFTReal:
      return sqlite3_result_double(result, value.Real);
    case OFTString:
      return sqlite3_result_text(result, value.String, -1, SQLITE_STATIC);
    case OFTBinary:
      if (value.Binary.nCount == 0) return sqlite3_result_zeroblob(result, 0);
      return sqlite3_result_blob(result, value.Binary.paData, value.Binary.nCount, SQLITE_STATIC);
    default:
      std::string text;
      append_value(text, values, field);
      sqlite3_result_text(result, text.c_str(), -1, SQLITE_TRANSIENT);
  }
}

/// Writes the current feature, and up to a run of those that follow it in its layer. False at the end.
bool write_run(Database& database, Table& table, FeatureStream& stream) {
  const std::size_t layer = stream.layer();
  std::vector<OGRFieldType> types(table.columns - 1);
  for (int i = 0; i < table.columns - 1; ++i) types[i] = stream.values().GetFieldDefnRef(i)->GetType();
  std::vector<PackedRtree::Entry> run;
  run.reserve(PackedRtree::kRun);
  std::vector<unsigned char> blob;
  bool more = true;

  const auto put = [&](int column, sqlite3_context* result) {
    if (column > 0) return put_value(stream.values(), column - 1, types[column - 1], result);
    encode(stream, table.crs_id, blob);
    sqlite3_result_blob64(result, blob.data(), blob.size(), SQLITE_STATIC);
  };
  const auto advance = [&] {
    table.extent.include(stream.bounds());
    run.emplace_back(table.first_fid + table.rows++, stream.bounds());
    more = stream.next();
    return more && stream.layer() == layer && run.size() < PackedRtree::kRun;
  };
  database.insert(table.into, table.columns, {put, advance});
  if (table.index) table.index->add(run);
  return more;
}

}  // namespace

void write_geopackage(Layers& layers, Dataset& dataset, const Destination& destination,
                      std::size_t memory_bytes) {
  std::vector<Table> tables;
  tables.reserve(layers.size());
  for (std::size_t i = 0; i < layers.size(); ++i)
    tables.emplace_back(dataset.add_layer(layers.definition(i)));
  dataset.close();

  // The first layer is the one with attributes, if any has them.
  Database database(dataset.path(), destination.name(), std::min(memory_bytes / 4, kMaxCacheBytes),
                    tables.front().columns);
  for (Table& table : tables) {
    table.crs_id = static_cast<std::int32_t>(
        database.integer("SELECT srs_id FROM gpkg_geometry_columns WHERE table_name = ?", {table.name}));
    table.first_fid = destination.options().first_fid;
    database.run("DELETE FROM sqlite_sequence WHERE name = ?", {table.name});
    database.run("INSERT INTO sqlite_sequence VALUES (?, ?)", {table.name, table.first_fid - 1});
    if (database.has_table(table.index_name)) table.index.emplace(database, table.index_name);
  }

  FeatureStream stream = layers.features();
  for (bool more = stream.next(); more;) more = write_run(database, tables[stream.layer()], stream);

  const bool keeps_counts = database.has_table("gpkg_ogr_contents");
  for (Table& table : tables) {
    if (table.index) table.index->finish();
    if (keeps_counts) {
      database.run("UPDATE gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?",
                   {table.rows, table.name});
    }
    if (const Box& box = table.extent; !box.empty()) {
      database.run("UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ? WHERE table_name = ?",
                   {box.xmin, box.ymin, box.xmax, box.ymax, table.name});
    }
  }
  database.commit();
}

}  // namespace kvoronoi::ogr
