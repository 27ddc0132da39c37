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

  explicit Triangulator(std::pmr::memory_resource* memory) : gaps_(memory), order_(memory), links_(memory) {}

  /// Makes `mesh` the Delaunay triangulation of the site at infinity and at least two more distinct sites.
  /// It is fastest when sites that are close in the array are close in the plane.
  void triangulate(std::span<const Site> sites, Mesh& mesh);

  /// Triangulates a counter-clockwise polygon by Chew's algorithm, in expected linear time, and writes the
  /// triangles from `first` on. The polygon is the outer sites around a cell, and then no triangle's circle
  /// holds another corner (`empty`). Or it is a convex hull, and each circle holds them all (`full`).
  void fill(std::span<const Site> sites, std::span<const Corner> polygon, Circles circles, Mesh& mesh,
            Vertex first);

 private:
  /// A side of the cavity, which is the triangles that a new corner removes.
  struct Gap {
    SiteIndex from;
    SiteIndex to;
    HalfEdge across;
    /// The third corner of the triangle across, if that belongs to the cavity too; or else kStays.
    SiteIndex apex;
    /// If the side stays, it gets the new triangle `own`, which `next` follows round the corner.
    Vertex own;
    Vertex next;
  };
  static constexpr SiteIndex kStays = ~SiteIndex{0};
  /// A corner's neighbours among those inserted so far, and the half-edge from it to the next.
  struct Link {
    SiteIndex previous;
    SiteIndex next;
    HalfEdge side;
  };

  /// Widens a cavity at `gap`, and then at so many more on the stack gaps_. apex_across(from, to, across)
  /// gives a Gap::apex, and close(gap) is called for each side that stays.
  template <class ApexAcross, class Close>
  void dig(const Mesh& mesh, Gap gap, std::size_t waiting, ApexAcross apex_across, Close close);
  void make_room(std::size_t corners);
  void choose_order(std::size_t count);

  std::pmr::vector<Gap> gaps_;
  std::pmr::vector<SiteIndex> order_;
  std::pmr::vector<Link> links_;
};

}  // namespace kvoronoi
