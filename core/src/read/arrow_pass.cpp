#include "read/arrow_pass.h"

#include <ogrsf_frmts.h>

#include <bit>
#include <cstring>
#include <string_view>

#include "gis/text.h"
#include "tables/coordinates.h"

namespace kvoronoi::ogr {
namespace {

constexpr std::uint64_t kBatchSize = 2048;

template <class T>
void release(T& object) {
  if (object.release != nullptr) object.release(&object);
  object = {};
}

template <class T>
const T* buffer(const ArrowArray& array, int index) {
  return static_cast<const T*>(array.buffers[index]);
}

bool is_null(const ArrowArray& array, std::int64_t index) {
  const auto* valid = buffer<std::uint8_t>(array, 0);
  return valid != nullptr && ((valid[index / 8] >> (index % 8)) & 1) == 0;
}

/// Nothing unless the well-known binary is a point in this machine's byte order.
std::optional<Point> plain_point(std::span<const char> wkb) {
  constexpr char kOwnOrder = std::endian::native == std::endian::little ? wkbNDR : wkbXDR;
  std::uint32_t type = 0;
  Point point{};
  if (wkb.size() < 1 + sizeof type + sizeof point || wkb[0] != kOwnOrder) return std::nullopt;
  std::memcpy(&type, &wkb[1], sizeof type);
  std::memcpy(&point, &wkb[1 + sizeof type], sizeof point);
  const bool is_point = type == wkbPoint || type == 1001 || type == wkbPointM || type == wkbPointZM;
  return is_point ? std::optional(point) : std::nullopt;
}

}  // namespace

std::optional<SiteId> ArrowPass::first_id(GDALDataset& dataset, OGRLayer& layer, std::uint64_t count) {
  if (count <= kBatchSize || layer.TestCapability(OLCFastGetArrowStream) == 0) return std::nullopt;
  // Only streams that the tests have compared with the features are trusted.
  if (kFlatGeobufStreamIsSound && EQUAL(dataset.GetDriverName(), "FlatGeobuf")) return 0;
  if (!EQUAL(dataset.GetDriverName(), "GPKG")) return std::nullopt;

  // With gaps in the FIDs, the driver would read on a thread whose errors we cannot see.
  const ErrorTrap quiet;
  const std::string of_fids = "(" + sql_name(layer.GetFIDColumn()) + ") FROM " + sql_name(layer.GetName());
  const std::string query =
      "SELECT (SELECT MIN" + of_fids + ") = 1 AND (SELECT MAX" + of_fids + ") = " + std::to_string(count);
  OGRLayer* answer = dataset.ExecuteSQL(query.c_str(), nullptr, nullptr);
  if (answer == nullptr) return std::nullopt;
  OGRFeatureUniquePtr row(answer->GetNextFeature());
  const bool no_gaps = row && row->GetFieldAsInteger(0) == 1;
  row.reset();
  dataset.ReleaseResultSet(answer);
  return no_gaps ? std::optional(1) : std::nullopt;
}

ArrowPass::ArrowPass(OGRLayer& layer, SiteId first_id) : next_id_(first_id) {
  const ErrorTrap quiet;
  CPLStringList options;
  options.SetNameValue("MAX_FEATURES_IN_BATCH", std::to_string(kBatchSize).c_str());
  usable_ = layer.GetArrowStream(&stream_, options.List()) && has_expected_columns();
}

ArrowPass::~ArrowPass() {
  release(batch_);
  release(stream_);
}

bool ArrowPass::has_expected_columns() {
  ArrowSchema schema{};
  const bool expected = stream_.get_schema(&stream_, &schema) == 0 && schema.n_children == 2 &&
                        std::string_view(schema.children[0]->format) == "l" &&  // 64-bit integers
                        std::string_view(schema.children[1]->format) == "z";    // byte strings
  release(schema);
  return expected;
}

bool ArrowPass::next_batch() {
  // Each further thread would open the file again, with a cache of its own.
  const CPLConfigOptionSetter one_thread("GDAL_NUM_THREADS", "1", false);
  const CPLConfigOptionSetter one_gpkg_thread("OGR_GPKG_NUM_THREADS", "1", false);
  const ErrorTrap trap;
  release(batch_);
  row_ = 0;
  return usable_ && stream_.get_next(&stream_, &batch_) == 0 && !trap.failed() && batch_.release != nullptr &&
         batch_.length > 0;
}

bool ArrowPass::next(Location& location) {
  if (row_ == batch_.length && !next_batch()) return false;
  const ArrowArray& ids = *batch_.children[0];
  const ArrowArray& geometries = *batch_.children[1];
  location.id = buffer<std::int64_t>(ids, 1)[batch_.offset + ids.offset + row_];
  if (location.id != next_id_) return false;

  const std::int64_t index = batch_.offset + geometries.offset + row_;
  if (is_null(geometries, index)) return false;
  const std::int32_t* offsets = buffer<std::int32_t>(geometries, 1) + index;
  const char* bytes = buffer<char>(geometries, 2);
  const std::optional<Point> point = plain_point({bytes + offsets[0], bytes + offsets[1]});
  if (!point) return false;
  append_point(*point, location.points);
  ++row_;
  ++next_id_;
  return true;
}

}  // namespace kvoronoi::ogr
