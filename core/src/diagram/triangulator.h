// Randomised incremental Delaunay triangulation, of a point set and of a polygon. The random choices are
// fixed, so the same input always gives the same mesh.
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

  /// Triangulates a counter-clockwise polygon by Chew's algorithm, in expected linear time, and writes the
  /// triangles from `first` on. The polygon is the outer sites around a cell, and then no triangle's circle
  /// holds another corner (`empty`). Or it is a convex hull, and each circle holds them all (`full`).
  void fill(std::span<const Site> sites, std::span<const Corner> polygon, Circles circles, Mesh& mesh,
            Vertex first);

 private:
  /// A side of the cavity, which is the triangles that a new corner removes, and the half-edge across it.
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
  /// A corner's neighbours among those inserted so far, and the half-edge from it to the next.
  struct Link {
    SiteIndex previous;
    SiteIndex next;
    HalfEdge side;
  };

  /// Widens a cavity while conflicts(triangle) holds, and fills it with triangles around `corner`. At first,
  /// `gaps` of its sides are on the stack gaps_, and `spares` free triangles on spare_. on_rim() is told of
  /// each new side that has no triangle across it.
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
