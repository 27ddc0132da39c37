// A point is in conflict with a Delaunay triangle if it lies in its disk. This finds all those triangles,
// without changing the mesh.
#pragma once

#include <memory_resource>
#include <span>
#include <vector>

#include "diagram/local_diagram.h"

namespace kvoronoi {

/// One thread's searches in a nearest diagram of three sites or more. Each starts where the last one ended.
///
/// In the plane, the disks along the hull are half-planes. A point exactly on the line of one is not counted,
/// since it would add only edges at infinity; unless all sites are collinear, and there are no other disks.
class ConflictSearch {
 public:
  ConflictSearch(const LocalDiagram& diagram, std::pmr::memory_resource* memory);

  /// A side of each triangle that p is in conflict with or a corner of. Valid until the next call.
  std::span<const HalfEdge> find(Point p);

 private:
  bool is_right(Point from, Point to, Point p) const;
  bool holds(HalfEdge e, Point p) const;
  std::span<const HalfEdge> around_site(HalfEdge e);

  const LocalDiagram& diagram_;
  const Mesh& mesh_;
  bool lines_count_;
  /// For each triangle. The others are half-planes, or on the globe the outsides of circles.
  std::pmr::vector<char> inside_hull_;
  /// It or its twin is a side of a triangle inside the hull.
  HalfEdge hint_ = HalfEdge::none;
  std::pmr::vector<HalfEdge> found_;
};

}  // namespace kvoronoi
