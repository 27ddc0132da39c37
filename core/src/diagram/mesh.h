// The combinatorial form of one Voronoi diagram: a triangle for each vertex, a side for each half-edge.
#pragma once

#include <array>
#include <cstdint>
#include <memory_resource>
#include <vector>

namespace kvoronoi {

/// The place of a site in the array that a mesh is built from.
using SiteIndex = std::uint32_t;
/// That array begins with the site at infinity.
inline constexpr SiteIndex kAtInfinity = 0;

using Vertex = std::uint32_t;

/// Side i of a vertex's triangle, from its site i to the next: the half-edge that has this vertex as its
/// head.
enum class HalfEdge : std::uint32_t { none = ~0U };

constexpr HalfEdge half_edge(Vertex head, std::uint32_t side) { return HalfEdge{head << 2 | side}; }
constexpr Vertex head_of(HalfEdge e) { return static_cast<std::uint32_t>(e) >> 2; }
constexpr std::uint32_t side_of(HalfEdge e) { return static_cast<std::uint32_t>(e) & 3; }
constexpr HalfEdge next_side(HalfEdge e) { return half_edge(head_of(e), 0b001001U >> 2 * side_of(e) & 3); }
constexpr HalfEdge previous_side(HalfEdge e) {
  return half_edge(head_of(e), 0b010010U >> 2 * side_of(e) & 3);
}

/// A half-edge lies on the bisector of its inner site, which the cell on its left has, and its outer site,
/// which the cell on its right has instead. Its head site is the third one of its head.
///
/// At a new vertex of order k, which has k - 1 sites inside its circle, the head site is about to come
/// closer than the pair, and the triangle is counter-clockwise. At an old vertex, which has k - 2, the head
/// site is about to fall behind, and the triangle is clockwise. Order 1 is the Delaunay triangulation.
///
/// An unbounded edge ends at a vertex that has the site at infinity, and an unbounded cell is closed by
/// half-edges that have it as their outer site. Cells that would contain it are not kept, so a half-edge
/// between two of those has no twin.
class Mesh {
 public:
  struct Triangle {
    std::array<SiteIndex, 3> sites;
    std::array<HalfEdge, 3> twins;
  };

  explicit Mesh(std::pmr::memory_resource* memory) : triangles(memory) {}

  Vertex size() const { return static_cast<Vertex>(triangles.size()); }
  bool is_old(Vertex v) const { return v < first_new; }

  SiteIndex inner(HalfEdge e) const { return triangles[head_of(e)].sites[side_of(e)]; }
  SiteIndex outer(HalfEdge e) const { return inner(next_side(e)); }
  SiteIndex head_site(HalfEdge e) const { return inner(previous_side(e)); }
  HalfEdge twin(HalfEdge e) const { return triangles[head_of(e)].twins[side_of(e)]; }

  /// The next half-edge counter-clockwise around the same cell.
  HalfEdge successor(HalfEdge e) const { return twin(is_old(head_of(e)) ? next_side(e) : previous_side(e)); }

  template <class Visit>
  void around_cell(HalfEdge first, Visit visit) const {
    HalfEdge e = first;
    do {
      visit(e);
      e = successor(e);
    } while (e != first);
  }

  void set_twin(HalfEdge of, HalfEdge twin) { triangles[head_of(of)].twins[side_of(of)] = twin; }
  void link(HalfEdge a, HalfEdge b) {
    set_twin(a, b);
    set_twin(b, a);
  }

  /// Old vertices first.
  std::pmr::vector<Triangle> triangles;
  Vertex first_new = 0;
};

}  // namespace kvoronoi
