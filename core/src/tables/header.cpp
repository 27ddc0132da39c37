#include "tables/header.h"

#include <algorithm>
#include <set>

#include "gis/text.h"

namespace kvoronoi::ogr {
namespace {

constexpr std::size_t kMaxRowsAboveData = 100;

}  // namespace

std::vector<std::string> Header::field_names() const {
  std::vector<std::string> fields = names;
  std::set<std::string> taken;
  for (std::size_t i = 0; i < fields.size(); ++i) {
    if (fields[i].empty()) fields[i] = "field_" + std::to_string(i + 1);
    while (!taken.insert(lower_case(fields[i])).second) fields[i] += "_" + std::to_string(i + 1);
  }
  return fields;
}

Header find_header(Rows& rows, const TableOptions& options) {
  Header widest;
  Cells cells;
  rows.rewind();
  for (std::size_t row = 1; row <= kMaxRowsAboveData && rows.next(cells); ++row) {
    Header header{options.has_header ? row : 0, {}};
    for (const std::string_view cell : cells)
      header.names.emplace_back(options.has_header ? trimmed(cell) : "");
    if (!options.has_header) header.names = header.field_names();
    header.has_coordinates = options.chooser.recognises(header.names);
    if (header.has_coordinates || !options.has_header) return header;
    const auto named = [](const Header& h) { return std::ssize(h.names) - std::ranges::count(h.names, ""); };
    if (named(header) > named(widest)) widest = std::move(header);
  }
  return widest;
}

}  // namespace kvoronoi::ogr
