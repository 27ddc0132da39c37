// Cutting edges and cells at a polygon.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "gis/wkb.h"
#include "stages/mask_union.h"

namespace kvoronoi::ogr {

/// The union of some polygons, under a tree of overlapping rectangles that grows where features ask for it.
/// A feature in a rectangle that the boundary does not reach is kept or dropped without a look; any other
/// meets only the few vertices nearby. Corners inside the mask keep their bits, and features that share a
/// side get the same point where it crosses the boundary.
class Mask {
 public:
  /// As unite_mask().
  Mask(const std::vector<MaskPart>& parts, const Surroundings& sites, Context& context);
  ~Mask();

  const Box& bounds() const { return bounds_; }

  /// Writes what is inside as a MultiLineString, in the segment's direction. False if that has no length.
  bool cut_segment(Point tail, Point head, WkbWriter& out);
  /// Writes what is inside as a MultiPolygon with counter-clockwise shells. False if that has no area.
  bool cut_ring(std::span<const Point> corners, WkbWriter& out);

 private:
  enum class Place { inside, outside, across };
  struct Piece;
  struct Node;

  Place place(const WkbWriter& feature, Geos::Shape& rest);
  const Node& smallest_node_around(const Box& box);
  std::unique_ptr<Node> make_child(const Node& parent, const Box& core, const Box& reach);

  Context& context_;
  Geos geos_;
  Box bounds_;
  std::unique_ptr<Node> root_;
  std::size_t deep_vertices_ = 0;  ///< Held below the root's children.
};

}  // namespace kvoronoi::ogr
