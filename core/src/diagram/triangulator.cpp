#include "diagram/triangulator.h"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

#include "base/assertion.h"
#include "base/hashing.h"
#include "base/vectors.h"
#include "geometry/predicates.h"

namespace kvoronoi {
namespace {

/// Walks from the triangle of `e` to one whose circle holds p.
Vertex locate(std::span<const Site> sites, const Mesh& mesh, HalfEdge e, Point p) {
  const auto point = [&](SiteIndex site) { return sites[site].point; };
  while (mesh.inner(e) == kAtInfinity || mesh.outer(e) == kAtInfinity) e = next_side(e);
  if (!is_left(point(mesh.inner(e)), point(mesh.outer(e)), p)) e = mesh.twin(e);
  // From here on, p lies left of e.
  Point from = point(mesh.inner(e)), to = point(mesh.outer(e));
  while (mesh.head_site(e) != kAtInfinity) {
    const Point apex = point(mesh.head_site(e));
    if (!is_left(to, apex, p)) {
      e = mesh.twin(next_side(e));
      from = apex;
    } else if (!is_left(apex, from, p)) {
      e = mesh.twin(previous_side(e));
      to = apex;
    } else {
      break;
    }
  }
  return head_of(e);
}

}  // namespace

// Bowyer and Watson's step. The triangles in conflict with the corner form a tree, so a depth-first search
// meets the cavity's sides in counter-clockwise order, and each triangle that it removes can be reused at
// once.
template <class Conflicts, class OnRim>
Triangulator::Fan Triangulator::dig(Mesh& mesh, SiteIndex corner, std::size_t gaps, std::size_t spares,
                                    Conflicts conflicts, OnRim on_rim) {
  Fan fan{HalfEdge::none, HalfEdge::none};
  while (gaps > 0) {
    auto [from, to, across] = gaps_[--gaps];
    while (across != HalfEdge::none) {
      const SiteIndex apex = mesh.head_site(across);
      if (!conflicts(to, from, apex)) break;
      spare_[spares++] = head_of(across);
      gaps_[gaps++] = {apex, to, mesh.twin(previous_side(across))};
      to = apex;
      across = mesh.twin(next_side(across));
    }
    KVORONOI_ASSERT(spares > 0);
    const Vertex v = spare_[--spares];
    mesh.triangles[v] = {{from, to, corner}, {across, HalfEdge::none, fan.last}};
    if (across != HalfEdge::none) {
      mesh.set_twin(across, half_edge(v, 0));
    } else {
      on_rim(from, half_edge(v, 0));
    }
    if (fan.last != HalfEdge::none) {
      mesh.set_twin(fan.last, half_edge(v, 2));
    } else {
      fan.first = half_edge(v, 2);
    }
    fan.last = half_edge(v, 1);
  }
  return fan;
}

/// A cavity has fewer sides than there are corners.
void Triangulator::make_room(std::size_t corners) {
  if (order_.size() >= corners) return;
  resize_scratch(gaps_, corners);
  resize_scratch(spare_, corners);
  resize_scratch(order_, corners);
}

// A biased randomised insertion order: rounds that are random samples, each eight times the one before, and
// within a round the order of the array, forwards and backwards in turn.
void Triangulator::choose_order(std::size_t count) {
  constexpr int kRounds = 11;
  const auto round_of = [](SiteIndex site) {
    return std::countr_zero(scramble(site) | 1U << 3 * (kRounds - 1)) / 3;
  };
  std::array<std::size_t, kRounds> sizes{}, starts{};
  for (SiteIndex site = 1; site < count; ++site) ++sizes[round_of(site)];
  std::exclusive_scan(sizes.rbegin(), sizes.rend(), starts.rbegin(), std::size_t{0});

  std::array<std::size_t, kRounds> ends = starts;
  for (SiteIndex site = 1; site < count; ++site) order_[ends[round_of(site)]++] = site;
  for (int round = 1; round < kRounds; round += 2)
    std::reverse(order_.data() + starts[round], order_.data() + ends[round]);
}

void Triangulator::triangulate(std::span<const Site> sites, Mesh& mesh) {
  KVORONOI_ASSERT(sites.size() >= 3 && at_infinity(sites[kAtInfinity].point));
  make_room(sites.size());
  choose_order(sites.size());
  resize_scratch(mesh.triangles, 2 * sites.size() - 4);
  mesh.first_new = 0;
  mesh.triangles[0] = {{order_[0], order_[1], kAtInfinity},
                       {half_edge(1, 0), half_edge(1, 2), half_edge(1, 1)}};
  mesh.triangles[1] = {{order_[1], order_[0], kAtInfinity},
                       {half_edge(0, 0), half_edge(0, 2), half_edge(0, 1)}};

  HalfEdge hint = half_edge(0, 0);
  Vertex unused = 2;
  for (const SiteIndex site : std::span(order_).subspan(2, sites.size() - 3)) {
    const Point p = sites[site].point;
    const Vertex start = locate(sites, mesh, hint, p);
    const auto [s, twins] = mesh.triangles[start];
    spare_[0] = unused++, spare_[1] = unused++, spare_[2] = start;
    gaps_[0] = {s[2], s[0], twins[2]}, gaps_[1] = {s[1], s[2], twins[1]}, gaps_[2] = {s[0], s[1], twins[0]};
    const auto conflicts = [&](SiteIndex a, SiteIndex b, SiteIndex c) {
      return in_circle(sites[a].point, sites[b].point, sites[c].point, p);
    };
    const Fan fan = dig(mesh, site, 3, 3, conflicts, [](SiteIndex, HalfEdge) {});
    mesh.link(fan.first, fan.last);
    hint = fan.first;
  }
}

void Triangulator::fill(std::span<const Site> sites, std::span<const Corner> polygon, Circles circles,
                        Mesh& mesh, Vertex first) {
  const auto count = static_cast<SiteIndex>(polygon.size());
  KVORONOI_ASSERT(count >= 2 && first + count - 2 <= mesh.size());
  if (count == 2) return mesh.link(polygon[0].outside, polygon[1].outside);
  if (count == 3) {
    for (std::uint32_t i = 0; i < 3; ++i) {
      mesh.triangles[first].sites[i] = polygon[i].site;
      mesh.link(half_edge(first, i), polygon[i].outside);
    }
    return;
  }

  // Take the corners away in random order, noting their neighbours, until two are left. Until the end, the
  // new triangles name their corners by their places in the polygon.
  make_room(count);
  if (links_.size() < count) resize_scratch(links_, count);
  for (SiteIndex i = 0; i < count; ++i) {
    links_[i] = {(i == 0 ? count : i) - 1, i + 1 == count ? 0 : i + 1, HalfEdge::none};
    order_[i] = i;
  }
  constexpr SiteIndex kTooFewToShuffle = 12;
  if (count > kTooFewToShuffle) {
    for (SiteIndex i = 1; i < count; ++i) std::swap(order_[i], order_[scramble(i) % (i + 1)]);
  }
  for (SiteIndex i = count - 1; i >= 2; --i) {
    const Link link = links_[order_[i]];
    links_[link.previous].next = link.next;
    links_[link.next].previous = link.previous;
  }

  const auto point = [&](SiteIndex place) { return sites[polygon[place].site].point; };
  for (SiteIndex i = 2; i < count; ++i) {
    const SiteIndex place = order_[i];
    const SiteIndex previous = links_[place].previous;
    const auto conflicts = [&](SiteIndex a, SiteIndex b, SiteIndex c) {
      return in_circle(point(a), point(b), point(c), point(place)) == (circles == Circles::empty);
    };
    const auto on_rim = [&](SiteIndex from, HalfEdge side) { links_[from].side = side; };
    spare_[0] = first + i - 2;
    gaps_[0] = {links_[place].next, previous, links_[previous].side};
    const Fan fan = dig(mesh, place, 1, 1, conflicts, on_rim);
    links_[place].side = fan.first;
    links_[previous].side = fan.last;
  }

  for (SiteIndex i = 0; i < count; ++i) mesh.link(links_[i].side, polygon[i].outside);
  for (Vertex v = first; v < first + count - 2; ++v) {
    for (SiteIndex& corner : mesh.triangles[v].sites) corner = polygon[corner].site;
  }
}

}  // namespace kvoronoi
