// Telling whether a table's numbers have decimal points or decimal commas.
#pragma once

#include "tables/bounds.h"

namespace kvoronoi::ogr {

class MarkDetector {
 public:
  /// The first coordinate that leaves no doubt decides. Failing that, the other columns and the separator do;
  /// a sheet has none. next_row() gives the rows of data, or null.
  MarkDetector(const std::function<const Cells*()>& next_row, const CoordinateColumns& columns,
               std::optional<char> separator, std::optional<DecimalMark> told, std::string dataset);

  DecimalMark mark() const { return mark_; }
  /// 52.123 among decimal commas is more likely a slip than 52123, unless the table groups its thousands.
  void check(std::string_view coordinate) const;

 private:
  DecimalMark detect(const std::function<const Cells*()>& next_row, const CoordinateColumns& columns,
                     std::optional<char> separator);
  [[noreturn]] void fail_on_doubt(std::string_view number) const;

  std::string dataset_;
  bool grouped_;  // The other mark is known to group thousands.
  DecimalMark mark_;
};

}  // namespace kvoronoi::ogr
