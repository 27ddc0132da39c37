// The combinatorial form of a Voronoi diagram of any order. A vertex is stored as the triangle of the three
// sites on its circle, and the three half-edges that end at it are that triangle's sides.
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

/// Side i of a triangle runs from its site i to the next. The triangle's vertex is the half-edge's head.
enum class HalfEdge : std::uint32_t { none = ~0U };

constexpr HalfEdge half_edge(Vertex head, std::uint32_t side) { return HalfEdge{head << 2 | side}; }
constexpr Vertex head_of(HalfEdge e) { return static_cast<std::uint32_t>(e) >> 2; }
constexpr std::uint32_t side_of(HalfEdge e) { return static_cast<std::uint32_t>(e) & 3; }
constexpr HalfEdge next_side(HalfEdge e) { return half_edge(head_of(e), 0b001001U >> 2 * side_of(e) & 3); }
constexpr HalfEdge previous_side(HalfEdge e) {
  return half_edge(head_of(e), 0b010010U >> 2 * side_of(e) & 3);
}

/// On the sphere, n sites and the one at infinity have exactly so many new vertices of order k. A mesh lacks
/// those with infinity inside their circle, of which order 1 has none.
constexpr std::size_t new_vertices(std::size_t n, std::size_t k) { return 2 * k * (n - k); }

/// The two cells beside an edge of order k share k - 1 sites, the edge's closer sites. The cell left of a
/// half-edge also has its inner site, and the cell on the right has its outer site instead. The half-edge
/// lies on the bisector of these two, and its twin runs the other way. The head's third site is the head
/// site.
///
/// A new vertex has k - 1 sites inside its circle. There the head site becomes closer than the inner and
/// outer site, and the triangle is counter-clockwise. An old vertex has k - 2. There the head site stops
/// being closer, and the triangle is clockwise. Order 1 has only new vertices, and is the Delaunay
/// triangulation.
///
/// An unbounded edge ends at a vertex that has the site at infinity. An unbounded cell is closed by
/// half-edges that have it as their outer site. No cell is kept that has it as one of its own sites, so a
/// half-edge that would have it as a closer site has no twin. On the globe, a mesh of three sites or more is
/// closed: none of its vertices has the site at infinity.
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

  /// Gives each of two vertices the other's number.
  void swap(Vertex a, Vertex b) {
    std::swap(triangles[a], triangles[b]);
    for (const Vertex v : {a, b}) {
      for (HalfEdge& e : triangles[v].twins)
        e = half_edge(head_of(e) == a ? b : head_of(e) == b ? a : head_of(e), side_of(e));
    }
    for (const Vertex v : {a, b}) {
      for (std::uint32_t side = 0; side < 3; ++side) set_twin(twin(half_edge(v, side)), half_edge(v, side));
    }
  }

  /// Old vertices first.
  std::pmr::vector<Triangle> triangles;
  Vertex first_new = 0;
};

}  // namespace kvoronoi
