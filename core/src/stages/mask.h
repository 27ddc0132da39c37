// Cutting edges and cells at a polygon.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <vector>

#include "stages/mask_union.h"
#include "stages/overlay.h"
#include "stages/step.h"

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

  /// Leaves what is inside; lines keep their direction. False if that has no length, or no area.
  bool cut(Shape& shape);

 private:
  enum class Place { inside, outside, across };
  struct Piece;
  struct Node;

  const Node& smallest_node_around(const Box& box);
  std::unique_ptr<Node> make_child(const Node& parent, const Box& core, const Box& reach);

  Context& context_;
  Overlay geos_;
  Shape rest_;
  Box bounds_;
  std::unique_ptr<Node> root_;
  std::size_t deep_vertices_ = 0;  ///< Held below the root's children.
};

/// The step that cuts every feature at the mask, which must outlive it.
inline Line cut(Line before, Mask& mask) {
  return each_feature(std::move(before), [&mask](Feature& feature) { return mask.cut(feature.shape); });
}

}  // namespace kvoronoi::ogr
