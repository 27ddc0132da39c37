#include "tables/locator.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gis/gdal.h"
#include "gis/text.h"
#include "tables/column_names.h"

namespace kvoronoi::ogr {
namespace {

using Part = ColumnName::Part;

std::string_view cell(const Cells& cells, std::size_t column) {
  return column < cells.size() ? trimmed(cells[column]) : "";
}
Cells cells_of(const std::vector<std::string>& row) { return {row.begin(), row.end()}; }
bool is_of_latitude(char letter) { return letter == 'N' || letter == 'S'; }

/// Such as "N/S", but not "direction".
bool tells_hemisphere(const std::string& name) {
  const ColumnName meaning(name);
  return meaning.part == Part::hemisphere && meaning.rest.empty() &&
         !is_among(lower_case(name), " dir direction ref h ");
}

/// One axis's hemisphere, also from a quadrant such as SW.
char letter_of(std::string_view text, bool is_x) {
  const bool quadrant = is_among(lower_case(text), " ne nw se sw ");
  return hemisphere_of(quadrant ? text.substr(is_x ? 1 : 0, 1) : text);
}

/// Such as POINT (1 2).
bool is_wkt(std::string_view text) {
  return text.size() > 4 && std::ranges::all_of(text.substr(0, 5), is_letter) &&
         hemisphere_of(text.substr(0, 5)) == 0;
}

/// Whether a column of the sample has some cell, and each that it has passes the test.
template <class Test>
bool all_are(const Sample& sample, std::size_t column, Test test) {
  bool any = false;
  for (const auto& row : sample) {
    if (column >= row.size() || is_missing(row[column])) continue;
    if (!test(row[column])) return false;
    any = true;
  }
  return any;
}

}  // namespace

Locator::Locator(const CoordinateColumns& columns, const Header& header, const Sample& sample,
                 DecimalMark mark, const TableOptions& options, bool projected, const std::string& dataset,
                 const Context& context)
    : axes_{{{columns.x}, {columns.y}}},
      names_{header.names[columns.x], header.names[columns.y]},
      mark_(mark),
      packing_(options.packing.value_or(Packing::none)),
      no_data_(options.no_data),
      dataset_(dataset),
      context_(context),
      degrees_(columns.degrees && !projected),
      letter_o_(ColumnName(names_[0]).letter_o) {
  find_order(header, sample, options);
  if (degrees_ && columns.x != columns.y) {
    for (const bool is_x : {true, false}) find_parts(axes_[is_x ? 0 : 1], is_x, header, sample);
    // A part that only one axis has, under a name that does not explain it, may be anything, such as a wind
    // or a duration.
    for (const auto part : {&Axis::minutes, &Axis::hemisphere}) {
      if ((axes_[0].*part).has_value() == (axes_[1].*part).has_value()) continue;
      std::optional<std::size_t>& lone = axes_[axes_[0].*part ? 0 : 1].*part;
      const std::string& name = header.names[*lone];
      if (!ColumnName(name).degrees && !tells_hemisphere(name)) lone.reset();
    }
    for (Axis& axis : axes_) axis.seconds = axis.minutes ? axis.seconds : std::nullopt;
  }
  check_values(sample, options);
  plain_ = columns.x != columns.y && mark == DecimalMark::point && packing_ == Packing::none &&
           std::ranges::none_of(
               axes_, [](const Axis& axis) { return axis.minutes || axis.hemisphere || axis.letter != 0; });

  if (!options.chooser.told() &&
      (ColumnName(names_[0]).family > kLastEnglishFamily || columns.x == columns.y) &&
      !all_are(sample, columns.x, is_wkt)) {
    context.note("The coordinates are taken from " +
                 (columns.x == columns.y
                      ? quote(names_[0]) + (y_first_ ? ", y or latitude first" : ", x or longitude first")
                      : quote(names_[0]) + " and " + quote(names_[1])) +
                 ".");
  }
  for (const Axis& axis : axes_) {
    std::vector<std::string> parts;
    for (const auto& column : {axis.minutes, axis.seconds, axis.hemisphere}) {
      if (column) parts.push_back(header.field_names()[*column]);
    }
    if (!parts.empty())
      context.note(quote(header.names[axis.column]) + " is read together with " + quote_all(parts) + ".");
    if (axis.letter != 0)
      context.note(quote(header.names[axis.column]) + " counts to the " +
                   (axis.letter == 'S' ? "south" : "west") + ", so its signs are reversed.");
  }
}

/// Letters tell which coordinate is which, and that they are degrees. In one column, so may its name or their
/// sizes.
void Locator::find_order(const Header& header, const Sample& sample, const TableOptions& options) {
  const bool paired = axes_[0].column == axes_[1].column;
  std::optional<bool> swapped;
  bool any = false;
  for (const auto& row : sample) {
    const auto [first, second] = texts_of(cells_of(row));
    const std::optional<Angle> a = parse(first), b = parse(second);
    if (!a || !b) continue;
    any = true;
    if (a->letter != 0 && b->letter != 0) swapped = is_of_latitude(a->letter), degrees_ = true;
    const bool first_is_large = std::abs(a->degrees) > 90, second_is_large = std::abs(b->degrees) > 90;
    if (paired && !swapped && first_is_large != second_is_large && !is_filler(a->degrees) &&
        !is_filler(b->degrees))
      swapped = second_is_large;
  }
  if (!paired) {
    if (swapped.value_or(false)) std::swap(axes_[0], axes_[1]), std::swap(names_[0], names_[1]);
    return;
  }
  const ColumnName name(header.names[axes_[0].column]);
  degrees_ &= any;
  if (any && !options.latitude_first && !name.ordered && !swapped) {
    throw Error("The column " + quote(names_[0]) + " of " + dataset_ +
                " has two coordinates, in an order that is ambiguous. Name it with --oo ORDER=LATLON or --oo "
                "ORDER=LONLAT.");
  }
  y_first_ = options.latitude_first.value_or(name.ordered ? name.y_first : swapped.value_or(false));
}

/// A part's column is named after the axis, or follows it with a bare name such as "min". Its values must
/// suit.
void Locator::find_parts(Axis& axis, bool is_x, const Header& header, const Sample& sample) const {
  const ColumnName own(header.names[axis.column]);
  const auto number = [&](std::string_view text) { return parse_coordinate(text, mark_).value_or(NAN); };
  const bool whole = all_are(sample, axis.column, [&](std::string_view text) {
    return number(text) == std::trunc(number(text)) || is_filler(number(text));
  });
  const auto sexagesimals = [&](std::size_t i) {
    return whole && all_are(sample, i, [&](std::string_view text) {
             return std::abs(number(text)) <= 60 || is_filler(number(text));
           });
  };
  const bool has_range = std::ranges::any_of(header.names, [](const std::string& name) {
    return ColumnName(name).rest == std::vector<std::string>{"max"};
  });
  std::size_t last = axis.column;
  for (std::size_t i = 0; i < header.names.size(); ++i) {
    const ColumnName name(header.names[i]);
    const bool follows = i == last + 1,
               named = name.degrees && name.axis == own.axis && name.rest == own.rest;
    const bool belongs =
        i != axis.column && (named || (follows && name.axis == ColumnName::Axis::none && name.rest.empty()));
    // A header that is merged over three cells names only the first.
    const Part part = !follows || !header.names[i].empty() ? name.part
                      : axis.minutes                       ? Part::seconds
                                                           : Part::minutes;
    if (belongs && part == Part::minutes && !has_range && sexagesimals(i)) {
      axis.minutes = last = i;
    } else if (belongs && part == Part::seconds && axis.minutes && sexagesimals(i)) {
      axis.seconds = last = i;
    } else if ((belongs || follows || i + 1 == axis.column || name.part == Part::hemisphere) &&
               all_are(sample, i, [&](std::string_view text) {
                 const char letter =
                     tells_hemisphere(header.names[i]) ? letter_of(text, is_x) : hemisphere_of(text);
                 return letter != 0 && is_of_latitude(letter) != is_x;
               })) {
      if (!axis.hemisphere || belongs || follows) axis.hemisphere = i;
    }
  }
  const ColumnName unit("lat " + (axis.column < header.units.size() ? header.units[axis.column] : ""));
  char letter = own.hemisphere != 0 ? own.hemisphere : unit.hemisphere;
  if (letter == 'O') letter = letter_o_;
  // What both names end in, as lat_s and lon_s do, is no hemisphere.
  if (own.hemisphere != 0 && own.hemisphere == ColumnName(names_[is_x ? 1 : 0]).hemisphere) letter = 0;
  if (!axis.hemisphere && letter == (is_x ? 'W' : 'S')) axis.letter = letter;
}

void Locator::check_values(const Sample& sample, const TableOptions& options) {
  std::vector<Point> written;
  for (const auto& row : sample) {
    const auto [x, y] = texts_of(cells_of(row));
    const std::optional<Angle> a = parse(x), b = parse(y);
    if (!a || !b || is_filler(a->degrees) || is_filler(b->degrees)) continue;
    written.push_back({a->degrees, b->degrees});
    axes_[0].usual.include(Point{a->degrees, 0}), axes_[1].usual.include(Point{b->degrees, 0});
  }
  for (Axis& axis : axes_) {
    if (axis.letter != 0 && axis.usual.xmin < 0 && axis.usual.xmax > 0 && !options.signs_as_written) {
      throw Error(
          "The header of " + dataset_ +
          " names a hemisphere, but the values have both signs, which is ambiguous. Give --oo SIGNS=HEADER "
          "if positive ones lie in that hemisphere, or else --oo SIGNS=WRITTEN.");
    }
    if (options.signs_as_written.value_or(axis.usual.xmin < 0)) axis.letter = 0;
  }
  if (!degrees_ || written.empty()) return;

  const auto within = [](Point p, Packing packing) {
    return std::abs(unpack(p.x, packing).value_or(NAN)) <= 360 &&
           std::abs(unpack(p.y, packing).value_or(NAN)) <= 90;
  };
  const auto packed = [&](Packing packing) {
    return std::ranges::all_of(written, [&](Point p) {
      return within(p, packing) && std::max(std::abs(p.x), std::abs(p.y)) >= 1000;
    });
  };
  if (!options.packing && (packed(Packing::ddmm) || packed(Packing::ddmmss))) {
    throw Error("The coordinates of " + dataset_ +
                " are too large for degrees, and look packed. Give --oo ANGLES=DDMMSS or --oo ANGLES=DDMM; "
                "or if they are "
                "projected, name their CRS with --a_srs.");
  }
  within_degrees_ =
      within(written[0], packing_) ||
      (std::abs(written[0].x) <= 90 && std::abs(written[0].y) <= 180 &&
       std::ranges::all_of(written, [](Point p) { return std::abs(p.x) <= 90 && std::abs(p.y) <= 180; }));
}

std::array<std::string_view, 2> Locator::texts_of(const Cells& cells) const {
  std::string_view text = cell(cells, axes_[0].column);
  if (axes_[0].column != axes_[1].column) return {text, cell(cells, axes_[1].column)};
  if (text.size() > 2 && (text.starts_with('(') || text.starts_with('[')))
    text = text.substr(1, text.size() - 2);
  // The pair is divided at the first separator that leaves a coordinate on either side, and letters on both
  // or none.
  for (const std::string_view separator : {";", "/", "|", ", ", " ", ","}) {
    for (std::size_t at = 0;
         text.size() < 128 && (at = text.find(separator, at + 1)) != std::string_view::npos;) {
      const std::string_view first = trimmed(text.substr(0, at)),
                             second = trimmed(text.substr(at + separator.size()));
      const std::optional<Angle> a = parse(first), b = parse(second);
      const bool balanced =
          a && b && (a->letter == 0) == (b->letter == 0) &&
          (a->letter != 0 || std::ranges::count(first, ' ') == std::ranges::count(second, ' '));
      if (balanced || (is_missing(first) && is_missing(second)))
        return y_first_ ? std::array{second, first} : std::array{first, second};
    }
  }
  return {text, is_missing(text) ? text : "?!"};
}

std::optional<Angle> Locator::parse(std::string_view text) const {
  if (const std::optional<double> number = parse_coordinate(text, mark_)) return Angle{*number, 0};
  if (const auto number = parse_number(text, other_than(mark_)); number && axes_[0].column == axes_[1].column)
    return Angle{*number, 0};
  // In other columns, 1 2 and 1-2 are slips.
  const bool marked = std::ranges::any_of(text, [](unsigned char c) { return c > '9'; });
  return degrees_ || marked ? parse_angle(text, mark_) : std::nullopt;
}

std::optional<double> Locator::read(std::string_view text, const Cells& cells, bool is_x) const {
  const Axis& axis = axes_[is_x ? 0 : 1];
  const std::optional<Angle> angle = parse(text);
  if (!angle && is_missing(text)) return std::nullopt;
  if (!angle && parse_coordinate(text, other_than(mark_))) {
    throw BadFeature("has the coordinate " + quote(text) + ", but the table's decimal mark is the " +
                     (mark_ == DecimalMark::point ? "point" : "comma") +
                     ". Write all coordinates with the same mark.");
  }
  if (!angle || (angle->letter != 0 && !degrees_))
    throw BadFeature("has the coordinate " + quote(text) +
                     ", which is not a finite number. Correct it, or leave it empty to skip the row.");
  if (!degrees_ || (is_filler(angle->degrees) && std::abs(angle->degrees) > (is_x ? 360 : 90) &&
                    packing_ == Packing::none))
    return angle->degrees;

  const auto part = [&](const std::optional<std::size_t>& column) {
    return !column || is_missing(cell(cells, *column))
               ? 0
               : parse_coordinate(cell(cells, *column), mark_).value_or(NAN);
  };
  // Some tables give the sign to every part, and under one degree only the minutes can have it.
  const double minutes = part(axis.minutes), seconds = part(axis.seconds),
               whole = unpack(angle->degrees, packing_).value_or(NAN);
  const std::optional<double> value = sexagesimal(whole == 0 && (minutes < 0 || seconds < 0) ? -0.0 : whole,
                                                  std::abs(minutes), std::abs(seconds));
  if (!value || std::isnan(*value))
    throw BadFeature("has the coordinate " + quote(text) +
                     ", whose minutes or seconds are not from 0 to 60.");

  char letter =
      angle->letter != 0 || !axis.hemisphere ? angle->letter : letter_of(cell(cells, *axis.hemisphere), is_x);
  if (letter == 0 && axis.hemisphere && *value > 0)
    throw BadFeature("has no hemisphere for the coordinate " + quote(text) + ".");
  if (letter == 0) return axis.letter != 0 ? -*value : *value;
  if (letter == 'O' && (letter = letter_o_) == 0)
    throw BadFeature(
        "has the hemisphere O, which is ambiguous: it is east in German, and west in Spanish. Write E or W.");
  const bool negative = letter == 'S' || letter == 'W';
  if (is_of_latitude(letter) == is_x || (*value < 0 && !negative))
    throw BadFeature("has the coordinate " + quote(text) +
                     ", whose hemisphere does not suit its column or its sign.");
  return negative ? -std::abs(*value) : *value;
}

/// In degrees, a filler is no place. In a plane it must lie far from the other values, or be in both
/// coordinates where no other is negative.
bool Locator::is_no_data(double value, double other, const Axis& axis) const {
  if (no_data_) return std::ranges::count(*no_data_, value) > 0;
  if (std::abs(value) < 99 || (axis.usual.xmin <= value && value <= axis.usual.xmax) || !is_filler(value))
    return false;
  if (in_degrees())
    return std::abs(value) > (&axis == axes_.data() ? 360 : 90) &&
           (value < 0 || value == other || std::abs(value) > 180);
  if (value > -999 && value < 1e20) return false;
  const double gap = std::max(axis.usual.xmin - value, value - axis.usual.xmax);
  return !axis.usual.empty() &&
         (gap > 10 * (axis.usual.xmax - axis.usual.xmin) || (value == other && axis.usual.xmin >= 0));
}

std::optional<Point> Locator::point_of(const Cells& cells, std::string_view& missing) const {
  const auto [x_text, y_text] = texts_of(cells);
  if (y_text == "?!")
    throw BadFeature("has " + quote(x_text) +
                     " in place of two coordinates, or of well-known text like POINT (1.5 2).");
  const std::optional<double> x = read(x_text, cells, true), y = read(y_text, cells, false);
  const bool has_x = x && !is_no_data(*x, y.value_or(0), axes_[0]),
             has_y = y && !is_no_data(*y, x.value_or(0), axes_[1]);
  if (has_x && has_y) return Point{*x, *y};
  missing = has_x ? y_text : x_text;
  return std::nullopt;
}

/// The short way for the usual row. False leaves it to the long one.
bool Locator::read_plain(const Cells& cells, Point& point) const {
  const auto& [x, y] = axes_;
  return plain_ && std::max(x.column, y.column) < cells.size() &&
         read_plain_number(cells[x.column], point.x) && read_plain_number(cells[y.column], point.y) &&
         (!in_degrees() || std::abs(point.y) <= 90) && !is_no_data(point.x, point.y, x) &&
         !is_no_data(point.y, point.x, y);
}

void Locator::locate(const Cells& cells, Location& location) {
  if (Point point{}; read_plain(cells, point)) return location.points.push_back(point);
  if (axes_[0].column == axes_[1].column && is_wkt(cell(cells, axes_[0].column)) &&
      !is_missing(cell(cells, axes_[0].column)))
    return locate_wkt(cell(cells, axes_[0].column), location);
  std::string_view missing;
  const std::optional<Point> point = point_of(cells, missing);
  if (!missing.empty() && !std::exchange(warned_, true)) {
    context_.warn(dataset_ + " has " + quote(missing) +
                  " for a coordinate that is missing, so such rows are skipped." +
                  (is_missing(missing) ? "" : " --oo NODATA=NONE keeps them."));
  }
  if (!point) return;
  if (in_degrees() && std::abs(point->y) > 90 && std::abs(point->y) <= 180 && std::abs(point->x) <= 90) {
    throw BadFeature("has the latitude " + std::string(CPLSPrintf("%.10g", point->y)) +
                     ", so longitude and latitude seem swapped. If they are, give " +
                     (axes_[0].column == axes_[1].column
                          ? std::string("--oo ORDER=") + (y_first_ ? "LONLAT" : "LATLON")
                          : "--xy " + quote(names_[1] + "," + names_[0])) +
                     ".");
  }
  location.points.push_back(*point);
}

}  // namespace kvoronoi::ogr
