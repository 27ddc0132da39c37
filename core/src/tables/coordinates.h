// Finding a feature's points, in its geometry or in the columns of a table.
#pragma once

#include <string_view>
#include <vector>

#include "kvoronoi/ogr/point_layer.h"
#include "tables/numbers.h"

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

/// Gives a location the points of a point, a multipoint or a collection of them, or else the whole geometry.
void locate(const OGRGeometry& geometry, Location& location);

/// Where a table has its coordinates.
struct CoordinateColumns {
  std::size_t x = 0;
  std::size_t y = 0;
  bool degrees = false;  ///< They are named longitude and latitude.

  /// One column of well-known text holds both.
  bool wkt() const { return x == y; }

  /// From a row's two cells; nowhere if one is empty. Throws BadFeature.
  void locate(std::string_view x_text, std::string_view y_text, DecimalMark mark, Location& location) const;
};

}  // namespace kvoronoi::ogr
