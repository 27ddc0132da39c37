// The open options of a table.
#pragma once

#include <optional>
#include <string>

#include "tables/column_chooser.h"

namespace kvoronoi::ogr {

struct TableOptions {
  /// Throws UsageError for a bad value, and warns of an unknown key.
  TableOptions(const InputOptions& input, const Context& context);

  ColumnChooser chooser;
  std::string separators = ",;\t| ";  ///< Those to try.
  std::string encoding;
  std::optional<DecimalMark> decimal_mark;
  bool has_header = true;
  bool detect_types = true;
  bool keep_coordinate_columns = true;
};

}  // namespace kvoronoi::ogr
