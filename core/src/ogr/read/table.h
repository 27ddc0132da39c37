// Rows with a header, read as points with attributes.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ogr/read/coordinates.h"
#include "ogr/read/reader.h"
#include "ogr/read/rows.h"

namespace kvoronoi::ogr {

/// The open options of a table.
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

struct Header {
  std::size_t rows_before_data = 0;
  std::vector<std::string> names;
  bool has_coordinates = false;
};

/// The first row that names coordinate columns. If none near the top does, the one most like a header.
Header find_header(Rows& rows, const TableOptions& options);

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

/// Opens a spreadsheet, which GDAL's driver of this name reads.
std::unique_ptr<Reader> open_spreadsheet(const char* driver, const InputOptions& input, Context& context);

}  // namespace kvoronoi::ogr
