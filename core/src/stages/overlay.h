// Between our shapes and GEOS's: cutting them, and mending those that are not valid.
#pragma once

#include "gis/wkb.h"
#include "stages/geos.h"

namespace kvoronoi::ogr {

/// The bounds of a side.
inline Box box_of(Point a, Point b) {
  return {std::min(a.x, b.x), std::min(a.y, b.y), std::max(a.x, b.x), std::max(a.y, b.y)};
}

/// Whether a ring goes once counter-clockwise round the mean of its corners, and never turns back. Then it is
/// simple.
bool is_star(std::span<const Point> ring);

class Overlay : public Geos {
 public:
  /// Of a shape that is not empty.
  Geos::Geometry make(const Shape& shape) { return from_wkb(writer_.write(shape, true)); }

  /// Appends the polygons in `found` to a shape.
  void add_polygons(const GEOSGeometry* found, Shape& shape) const;
  /// Appends `found`, which is a part of `whole`: its polygons, or its lines in the order and the direction
  /// that they have there.
  void add_part(const Geos::Geometry& found, const Shape& whole, Shape& shape) const;

  /// Makes polygons valid: where rings cross, each loop becomes a polygon. False if no area is left. It is
  /// quick for a single ring that can be seen whole from its middle.
  bool mend(Shape& shape);

 private:
  WkbWriter writer_;
};

}  // namespace kvoronoi::ogr
