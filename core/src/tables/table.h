// Rows with a header, read as points with attributes. Rows (rows.h) cut a file into cells, bounds.h tells
// the data from what surrounds it, and a Locator (locator.h) finds the point of each row.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include <ogr_feature.h>

#include "gis/input_errors.h"
#include "tables/bounds.h"
#include "tables/readers.h"
#include "tables/rows.h"

namespace kvoronoi::ogr {

struct Table {
  std::unique_ptr<Rows> rows;
  Header header;
  Description description;
  /// A text's separator. A sheet has none.
  std::optional<char> separator;
  /// Which columns are text whatever they hold, as far as that is declared.
  std::vector<bool> text_columns;
};

/// Features are the rows below the header that are not blank, numbered from 1.
std::unique_ptr<Reader> read_table(Table table, const TableOptions& options, const InputOptions& input,
                                   Context& context);

}  // namespace kvoronoi::ogr
