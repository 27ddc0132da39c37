// Randomised incremental Delaunay triangulation, of a point set and of a polygon.
#pragma once

#include <memory_resource>
#include <span>
#include <vector>

#include "diagram/mesh.h"
#include "kvoronoi/types.h"

namespace kvoronoi {

class Triangulator {
 public:
  /// A corner of a polygon, and the half-edge outside the polygon's side from this corner to the next.
  struct Corner {
    SiteIndex site;
    HalfEdge outside;
  };
  enum class Circles { empty, full };

  explicit Triangulator(std::pmr::memory_resource* memory)
      : gaps_(memory), spare_(memory), order_(memory), links_(memory) {}

  /// Makes `mesh` the Delaunay triangulation of the site at infinity and at least two more distinct sites.
  /// It is fastest when sites that are close in the array are close in the plane.
  void triangulate(std::span<const Site> sites, Mesh& mesh);

  /// Writes, from `first` on, the triangles of a counter-clockwise polygon whose circles hold none of its
  /// other corners, or all of them, in expected linear time by Chew's algorithm. The polygon is a convex
  /// hull, or the outer sites around a cell.
  void fill(std::span<const Site> sites, std::span<const Corner> polygon, Circles circles, Mesh& mesh,
            Vertex first);

 private:
  /// A side of the cavity that a new corner is digging, and the half-edge across it.
  struct Gap {
    SiteIndex from;
    SiteIndex to;
    HalfEdge across;
  };
  /// The sides that lead from a new corner to its first neighbour, and back to it from its last.
  struct Fan {
    HalfEdge first;
    HalfEdge last;
  };
  struct Link {
    SiteIndex previous;
    SiteIndex next;
    HalfEdge side;
  };

  /// Starts from so many entries of the two stacks below.
  template <class Conflicts, class OnRim>
  Fan dig(Mesh& mesh, SiteIndex corner, std::size_t gaps, std::size_t spares, Conflicts conflicts,
          OnRim on_rim);
  void make_room(std::size_t corners);
  void choose_order(std::size_t count);

  std::pmr::vector<Gap> gaps_;
  std::pmr::vector<Vertex> spare_;
  std::pmr::vector<SiteIndex> order_;
  std::pmr::vector<Link> links_;
};

}  // namespace kvoronoi
