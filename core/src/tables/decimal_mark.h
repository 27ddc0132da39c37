// Telling whether a table's numbers have decimal points or decimal commas.
#pragma once

#include "tables/coordinates.h"
#include "tables/numbers.h"
#include "tables/rows.h"

namespace kvoronoi::ogr {

struct NumberFormat {
  DecimalMark mark;
  bool grouped;  ///< The other mark is known to group thousands.

  /// Throws Error for the likes of 52.123 among decimal commas, which is more likely a slip than 52123,
  /// unless the table groups its thousands.
  void check(std::string_view coordinate, const std::string& dataset) const;
};

/// The first coordinate that leaves no doubt decides. Failing that, the other columns and the separator do;
/// a sheet has none. next_row() gives the rows of data, and then null. Throws Error if a doubt remains.
NumberFormat detect_number_format(const std::function<const Cells*()>& next_row,
                                  const CoordinateColumns& columns, std::optional<char> separator,
                                  const std::string& dataset);

}  // namespace kvoronoi::ogr
