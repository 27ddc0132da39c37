// Any bytes, read as a table, give an Error or else finite sites with records, the same in every pass.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "support/passes.h"

using namespace kvoronoi;

namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto input = test::write_input("/vsimem/fuzzed.csv", {reinterpret_cast<const char*>(data), size});
  Context context;
  std::unique_ptr<ogr::PointLayer> layer;
  std::vector<Site> first;
  try {
    layer = ogr::open_points(input, {}, context);
    test::keep_all_fields(*layer);
    first = test::read_pass(*layer);
  } catch (const Error&) {
    return 0;
  }
  const std::vector<Site> second = test::read_pass(*layer);
  require(first.size() == second.size());
  for (std::size_t i = 0; i < first.size(); ++i) {
    require(std::isfinite(first[i].point.x) && std::isfinite(first[i].point.y));
    require(first[i].point == second[i].point && first[i].id == second[i].id);
    const OGRFeature& record = layer->record(first[i].id);
    for (int field = 0; field < record.GetFieldCount(); ++field) {
      require(CPLIsUTF8(record.GetFieldAsString(field), -1) != 0);
    }
  }
  return 0;
}
