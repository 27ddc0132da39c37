// Finding the row that names a table's columns.
#pragma once

#include <string>
#include <vector>

#include "tables/rows.h"
#include "tables/table_options.h"

namespace kvoronoi::ogr {

struct Header {
  std::size_t rows_before_data = 0;
  std::vector<std::string> names;
  bool has_coordinates = false;

  /// The names, but none empty and no two alike.
  std::vector<std::string> field_names() const;
};

/// The first row that names coordinate columns. If none near the top does, the one most like a header.
Header find_header(Rows& rows, const TableOptions& options);

}  // namespace kvoronoi::ogr
