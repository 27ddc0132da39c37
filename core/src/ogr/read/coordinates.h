// Finding a feature's points, in its geometry or in the columns of a table.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "kvoronoi/ogr/point_layer.h"
#include "ogr/read/numbers.h"

class OGRGeometry;

namespace kvoronoi::ogr {

/// What is wrong with one feature, as the rest of a sentence. The reader that catches it knows which
/// feature that is.
class BadFeature : public Error {
 public:
  using Error::Error;
};

/// Appends a point, unless it is WKB's empty one. Throws BadFeature if it is not finite.
void append_point(Point point, std::vector<Point>& points);

/// Appends the points of a point, a multipoint or a collection. Throws BadFeature for other geometries.
void append_points(const OGRGeometry& geometry, std::vector<Point>& points);

/// Where a table has its coordinates.
struct CoordinateColumns {
  std::size_t x = 0;
  std::size_t y = 0;
  bool degrees = false;  ///< They are named longitude and latitude.

  /// One column of well-known text holds both.
  bool wkt() const { return x == y; }

  /// Appends the points in a row's two cells; none if one is empty. Throws BadFeature.
  void append_points(std::string_view x_text, std::string_view y_text, DecimalMark mark,
                     std::vector<Point>& points) const;
};

/// Chooses the coordinate columns by their names: those that the user gave, or else the customary ones.
class ColumnChooser {
 public:
  explicit ColumnChooser(const InputOptions& input);

  /// Whether the user has named the columns.
  bool told() const { return !x_patterns_.empty() || !wkt_patterns_.empty(); }
  /// Whether an open option is one of those that name them.
  static bool takes(const std::string& key);

  /// Whether there is anything to choose from.
  bool recognises(const std::vector<std::string>& names) const { return !candidates(names).empty(); }
  /// Throws unless one choice is the best.
  CoordinateColumns choose(const std::vector<std::string>& names) const;

 private:
  std::vector<CoordinateColumns> candidates(const std::vector<std::string>& names) const;

  std::string dataset_;
  bool wildcards_ = false;
  std::vector<std::string> x_patterns_;
  std::vector<std::string> y_patterns_;
  std::vector<std::string> wkt_patterns_;
};

}  // namespace kvoronoi::ogr
