#include "tables/decimal_mark.h"

#include "gis/text.h"

namespace kvoronoi::ogr {
namespace {

/// What some cells say about the decimal mark.
struct MarkEvidence {
  bool point = false;  // Some cell is a number only with this mark.
  bool comma = false;
  bool grouped = false;  // Some cell has both marks, or one of them twice.
  std::string doubtful;  // A cell that is another number with each mark, such as 1,234.

  void weigh(std::string_view cell) {
    const std::optional<double> with_point = parse_coordinate(cell, DecimalMark::point);
    const std::optional<double> with_comma = parse_coordinate(cell, DecimalMark::comma);
    point = point || (with_point && !with_comma);
    comma = comma || (with_comma && !with_point);
    grouped = grouped || cell.find_first_of(".,") != cell.find_last_of(".,");
    if (with_point && with_comma && with_point != with_comma && !doubts_comma()) doubtful = cell;
  }
  bool doubts_comma() const { return doubtful.find(',') != std::string::npos; }
};

}  // namespace

MarkDetector::MarkDetector(const std::function<const Cells*()>& next_row, const CoordinateColumns& columns,
                           std::optional<char> separator, std::optional<DecimalMark> told,
                           std::string dataset)
    : dataset_(std::move(dataset)),
      grouped_(told.has_value()),
      mark_(told ? *told : detect(next_row, columns, separator)) {}

void MarkDetector::check(std::string_view coordinate) const {
  const DecimalMark other = other_than(mark_);
  if (grouped_ || coordinate.find(static_cast<char>(other)) == std::string_view::npos) return;
  if (parse_number(coordinate, other) && parse_coordinate(coordinate, mark_)) fail_on_doubt(coordinate);
}

void MarkDetector::fail_on_doubt(std::string_view number) const {
  throw Error("The number format of " + dataset_ + " is ambiguous: in " + quote(number) +
              " the mark may set off decimals or thousands. Name the decimal mark with --oo DECIMAL=POINT "
              "or --oo DECIMAL=COMMA.");
}

DecimalMark MarkDetector::detect(const std::function<const Cells*()>& next_row,
                                 const CoordinateColumns& columns, std::optional<char> separator) {
  MarkEvidence coordinates;
  MarkEvidence others;
  while (const Cells* row = next_row()) {
    const Cells& cells = *row;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].find_first_of(".,") == std::string_view::npos) continue;
      (i == columns.x || i == columns.y ? coordinates : others).weigh(cells[i]);
    }
    grouped_ = coordinates.grouped;
    if (coordinates.point) return DecimalMark::point;
    if (coordinates.comma) return DecimalMark::comma;
  }
  const bool semicolons = separator == ';';
  const bool others_use_comma = others.comma && !others.point && separator != ',';
  if (coordinates.doubtful.empty()) {
    return others_use_comma || (semicolons && others.doubts_comma() && !others.point) ? DecimalMark::comma
                                                                                      : DecimalMark::point;
  }
  // Degrees have no thousands, and semicolons are used where the comma is the decimal mark.
  if (coordinates.doubts_comma()) {
    if (columns.degrees || others_use_comma || (semicolons && !others.point)) return DecimalMark::comma;
  } else if (columns.degrees || !others_use_comma || !separator) {
    return DecimalMark::point;
  }
  fail_on_doubt(coordinates.doubtful);
}

}  // namespace kvoronoi::ogr
