#include "tables/column_chooser.h"

#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <map>
#include <optional>

#include "gis/gdal.h"
#include "gis/text.h"

namespace kvoronoi::ogr {
namespace {

using Names = std::vector<std::string>;

constexpr const char* kXKey = "X_POSSIBLE_NAMES";
constexpr const char* kYKey = "Y_POSSIBLE_NAMES";
constexpr const char* kWktKey = "GEOM_POSSIBLE_NAMES";
/// Enough to show that there is a choice; a header of a thousand x and y columns would make a million.
constexpr std::size_t kMostCandidates = 8;

/// The words of an axis, and those of its partner.
struct AxisWords {
  std::string_view x;
  std::string_view y;
  bool degrees;
};
constexpr std::array<AxisWords, 3> kAxisWords{{
    {" x xcoord coordx xcoordinate ", " y ycoord coordy ycoordinate ", false},
    {" lon long lng longitude ", " lat latitude ", true},
    {" easting eastings east ", " northing northings north ", false},
}};
/// Words that do not make a column the coordinate of something else, as "beacon" in beacon_lat does.
constexpr std::string_view kNeutralWords =
    " coord coords coordinate point pos deg degree degrees dd decimal wgs wgs84 84 utm m metres meters ft "
    "feet ";

/// "Latitude (deg)" and "latitudeDeg" both give latitude, deg.
Names words_of(const std::string& name) {
  Names words(1);
  char previous = 0;
  for (const char c : name) {
    const bool capital = 'A' <= c && c <= 'Z';
    const bool in_word = capital || ('a' <= c && c <= 'z') || ('0' <= c && c <= '9') || (c & 0x80) != 0;
    if (!in_word || (capital && 'a' <= previous && previous <= 'z')) words.emplace_back();
    if (in_word) words.back() += lower_case({&c, 1});
    previous = c;
  }
  std::erase_if(words, [](const std::string& word) { return word.empty() || word == "\u00B0"; });
  return words;
}

/// The columns that have one of an axis's words, under the rest of their names less the neutral words.
std::multimap<Names, std::size_t> columns_of_axis(const Names& names, std::string_view axis) {
  std::multimap<Names, std::size_t> columns;
  for (std::size_t i = 0; i < names.size(); ++i) {
    Names rest = words_of(names[i]);
    if (std::erase_if(rest, [&](const std::string& word) { return is_among(word, axis); }) != 1) continue;
    std::erase_if(rest, [](const std::string& word) { return is_among(word, kNeutralWords); });
    columns.emplace(rest, i);
  }
  return columns;
}

/// The plainly named columns, such as x and y; failing those, the likes of stop_lon and stop_lat.
std::vector<CoordinateColumns> customary_columns(const Names& names) {
  std::vector<CoordinateColumns> plain;
  std::vector<CoordinateColumns> qualified;
  for (const AxisWords& axis : kAxisWords) {
    const auto ys = columns_of_axis(names, axis.y);
    for (const auto& [rest, x] : columns_of_axis(names, axis.x)) {
      auto& found = rest.empty() ? plain : qualified;
      for (auto [y, end] = ys.equal_range(rest); y != end && found.size() < kMostCandidates; ++y) {
        found.push_back({x, y->second, axis.degrees});
      }
    }
  }
  for (std::size_t i = 0; i < names.size(); ++i) {
    const std::string name = lower_case(names[i]);
    if (name == "wkt") plain.push_back({i, i});
    if (is_among(name, " geometry geom the_geom wkt_geom geom_wkt geometry_wkt "))
      qualified.push_back({i, i});
  }
  return plain.empty() ? qualified : plain;
}

/// The first column that is spelt as a pattern is, or else the first that matches one in any letter case.
std::optional<std::size_t> find_column(const Names& names, const Names& patterns, bool wildcards) {
  const auto exact = std::find_first_of(names.begin(), names.end(), patterns.begin(), patterns.end());
  if (exact != names.end()) return exact - names.begin();
  for (std::size_t i = 0; i < names.size(); ++i) {
    for (const std::string& pattern : patterns) {
      const std::string wanted = lower_case(pattern);
      const std::string name = lower_case(names[i]);
      if (wanted == name || (wildcards && fnmatch(wanted.c_str(), name.c_str(), 0) == 0)) return i;
    }
  }
  return std::nullopt;
}

Names split_list(const char* list) {
  const CPLStringList items(CSLTokenizeString2(list, ",", CSLT_STRIPLEADSPACES | CSLT_STRIPENDSPACES));
  return {items.List(), items.List() + items.size()};
}

}  // namespace

ColumnChooser::ColumnChooser(const InputOptions& input) : dataset_(input.dataset) {
  if (!input.x_column.empty() || !input.y_column.empty()) {
    x_patterns_ = {std::string(trimmed(input.x_column))};
    y_patterns_ = {std::string(trimmed(input.y_column))};
    if (x_patterns_[0].empty() || y_patterns_[0].empty() || x_patterns_ == y_patterns_) {
      throw UsageError("xy", "Name two different columns, as in --xy lon,lat.");
    }
    return;
  }
  const CPLStringList options = key_values(input.open_options, "oo");
  wildcards_ = true;
  x_patterns_ = split_list(options.FetchNameValueDef(kXKey, ""));
  y_patterns_ = split_list(options.FetchNameValueDef(kYKey, ""));
  wkt_patterns_ = split_list(options.FetchNameValueDef(kWktKey, ""));
  if (x_patterns_.empty() != y_patterns_.empty()) {
    throw UsageError("oo", "Give both X_POSSIBLE_NAMES and Y_POSSIBLE_NAMES, or neither.");
  }
}

bool ColumnChooser::takes(const std::string& key) {
  return EQUAL(key.c_str(), kXKey) || EQUAL(key.c_str(), kYKey) || EQUAL(key.c_str(), kWktKey);
}

std::vector<CoordinateColumns> ColumnChooser::candidates(const Names& names) const {
  if (!told()) return customary_columns(names);
  const auto x = find_column(names, x_patterns_, wildcards_);
  const auto y = find_column(names, y_patterns_, wildcards_);
  if (x && y && x != y) {
    const auto customary = customary_columns({names[*x], names[*y]});
    return {{*x, *y, !customary.empty() && customary[0].degrees && customary[0].x == 0}};
  }
  if (const auto wkt = find_column(names, wkt_patterns_, wildcards_)) return {{*wkt, *wkt}};
  return {};
}

CoordinateColumns ColumnChooser::choose(const Names& names) const {
  const std::vector<CoordinateColumns> found = candidates(names);
  if (found.size() == 1) return found[0];
  if (found.empty() && told()) {
    const std::string wanted = x_patterns_.empty()
                                   ? quote_all(wkt_patterns_)
                                   : quote_all(x_patterns_) + " and " + quote_all(y_patterns_);
    throw UsageError(wildcards_ ? "oo" : "xy", dataset_ + " lacks the coordinate columns " + wanted +
                                                   ". Its columns are " + quote_all(names) + ".");
  }
  if (found.empty()) {
    const bool numbers = std::any_of(names.begin(), names.end(), [](const std::string& name) {
      return parse_number(name, DecimalMark::point).has_value();
    });
    throw Error("Cannot tell which columns of " + dataset_ + " hold the coordinates. Name two of " +
                quote_all(names) + " with --xy XCOL,YCOL." +
                (numbers ? " If there is no header, use --oo HEADERS=NO --xy field_1,field_2." : ""));
  }
  std::string choices;
  for (const CoordinateColumns& columns : std::span(found).first(std::min(found.size(), kMostCandidates))) {
    choices += choices.empty() ? "" : " or ";
    choices += columns.wkt() ? "--oo " + std::string(kWktKey) + "=" + names[columns.x]
                             : "--xy " + quote(names[columns.x] + "," + names[columns.y]);
  }
  throw Error("The coordinate columns of " + dataset_ + " are ambiguous. Choose with " + choices + ".");
}

}  // namespace kvoronoi::ogr
