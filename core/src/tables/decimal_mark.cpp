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

[[noreturn]] void fail_on_doubt(std::string_view number, const std::string& dataset) {
  throw Error("The number format of " + dataset + " is ambiguous: in " + quote(number) +
              " the mark may set off decimals or thousands. Name the decimal mark with --oo DECIMAL=POINT "
              "or --oo DECIMAL=COMMA.");
}

}  // namespace

void NumberFormat::check(std::string_view coordinate, const std::string& dataset) const {
  const DecimalMark other = other_than(mark);
  if (grouped || coordinate.find(static_cast<char>(other)) == std::string_view::npos) return;
  if (parse_number(coordinate, other) && parse_coordinate(coordinate, mark))
    fail_on_doubt(coordinate, dataset);
}

NumberFormat detect_number_format(const std::function<const Cells*()>& next_row,
                                  const CoordinateColumns& columns, std::optional<char> separator,
                                  const std::string& dataset) {
  using enum DecimalMark;
  MarkEvidence coordinates;
  MarkEvidence others;
  while (const Cells* row = next_row()) {
    const Cells& cells = *row;
    for (std::size_t i = 0; i < cells.size(); ++i) {
      if (cells[i].find_first_of(".,") == std::string_view::npos) continue;
      (i == columns.x || i == columns.y ? coordinates : others).weigh(cells[i]);
    }
    if (coordinates.point || coordinates.comma)
      return {coordinates.point ? point : comma, coordinates.grouped};
  }
  // Degrees have no thousands, and semicolons are used where the comma is the decimal mark.
  const bool semicolons = separator == ';' && !others.point;
  const bool others_use_comma = others.comma && !others.point && separator != ',';
  if (coordinates.doubtful.empty())
    return {others_use_comma || (semicolons && others.doubts_comma()) ? comma : point, coordinates.grouped};
  const bool decimal =
      coordinates.doubts_comma() ? others_use_comma || semicolons : !others_use_comma || !separator;
  if (!decimal && !columns.degrees) fail_on_doubt(coordinates.doubtful, dataset);
  return {coordinates.doubts_comma() ? comma : point, coordinates.grouped};
}

}  // namespace kvoronoi::ogr
