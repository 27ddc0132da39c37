#include "diagram/mesh_check.h"

#include <algorithm>

#include "geometry/predicates.h"

namespace kvoronoi {
namespace {

std::string_view half_edge_fault(const Mesh& mesh, std::span<const Site> sites, HalfEdge e, bool farthest) {
  const HalfEdge twin = mesh.twin(e);
  const bool old = mesh.is_old(head_of(e));
  if (old && mesh.head_site(e) == kAtInfinity) return twin == HalfEdge::none ? "" : "twins";
  if (head_of(twin) >= mesh.size() || side_of(twin) > 2 || mesh.twin(twin) != e) return "twins";
  if (mesh.inner(twin) != mesh.outer(e) || mesh.outer(twin) != mesh.inner(e)) return "sites of twins";

  // The tail's third site is in the head's disk exactly if it is a closer site, which makes the tail old. For
  // order 1, that is the local Delaunay property. The farthest diagram reverses it inside the hull.
  const Point a = sites[mesh.inner(e)].point, b = sites[mesh.outer(e)].point;
  const Point c = sites[mesh.head_site(e)].point, d = sites[mesh.head_site(twin)].point;
  const bool inside =
      farthest ? std::ranges::none_of(std::array{a, b, c, d}, at_infinity) : mesh.is_old(head_of(twin));
  return c == d || (in_circle(a, b, c, d) != old) == inside ? "" : "circles";
}

}  // namespace

std::string_view mesh_fault(const Mesh& mesh, std::span<const Site> sites, int order, bool farthest) {
  std::size_t rays = 0;
  const bool closed = std::ranges::none_of(
      mesh.triangles, [](const Mesh::Triangle& t) { return std::ranges::min(t.sites) == kAtInfinity; });
  for (Vertex v = 0; v < mesh.size(); ++v) {
    const auto [a, b, c] = mesh.triangles[v].sites;
    if (std::max({a, b, c}) >= sites.size() || a == b || b == c || c == a) return "sites";
    const bool finite = std::min({a, b, c}) != kAtInfinity;
    if (finite && !closed && is_left(sites[a].point, sites[b].point, sites[c].point) == mesh.is_old(v))
      return "orientation";
    rays += finite ? 0 : 1;
  }
  // Only the corners of the hull have farthest cells, and there is a ray for each.
  const std::size_t n = farthest ? rays : sites.size() - (closed ? 2 : 1),
                    k = static_cast<std::size_t>(order);
  const std::size_t fresh = mesh.size() - mesh.first_new, most = new_vertices(n, k);
  if (mesh.first_new > new_vertices(n, k - 1) || fresh > most || (k == 1 && fresh < most)) return "counts";
  for (Vertex v = 0; v < mesh.size(); ++v) {
    for (std::uint32_t side = 0; side < 3; ++side) {
      if (const auto fault = half_edge_fault(mesh, sites, half_edge(v, side), farthest); !fault.empty())
        return fault;
    }
  }
  return {};
}

}  // namespace kvoronoi
