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

// Bowyer and Watson's step. The triangles in conflict with the corner form a tree, so each is reached once,
// and replaces one side by two. It is itself reused for the second. Both are tested before either outcome is
// looked at, so that the processor, which cannot predict them, waits once.
template <class ApexAcross, class Close>
void Triangulator::dig(const Mesh& mesh, Gap gap, std::size_t waiting, ApexAcross apex_across, Close close) {
  for (Gap* const stack = gaps_.data();; gap = stack[--waiting]) {
    while (gap.apex != kStays) {
      const auto [from, to, across, apex, own, next] = gap;
      const HalfEdge first = mesh.twin(next_side(across)), second = mesh.twin(previous_side(across));
      gap = {from, apex, first, apex_across(from, apex, first), own, head_of(across)};
      stack[waiting++] = {apex, to, second, apex_across(apex, to, second), head_of(across), next};
    }
    close(gap);
    if (waiting == 0) return;
  }
}

/// A cavity has fewer sides than there are corners.
void Triangulator::make_room(std::size_t corners) {
  if (order_.size() >= corners) return;
  resize_scratch(gaps_, corners);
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
    const auto apex_across = [&](SiteIndex from, SiteIndex to, HalfEdge across)
        __attribute__((always_inline)) {
      const SiteIndex apex = mesh.head_site(across);
      return apex |
             (static_cast<SiteIndex>(in_circle(sites[to].point, sites[from].point, sites[apex].point, p)) -
              1);
    };
    const auto [a, b, c] = mesh.triangles[start].sites;
    const auto [ab, bc, ca] = mesh.triangles[start].twins;
    const Gap first{a, b, ab, apex_across(a, b, ab), unused, unused + 1};
    gaps_[1] = {b, c, bc, apex_across(b, c, bc), unused + 1, start};
    gaps_[0] = {c, a, ca, apex_across(c, a, ca), start, unused};
    dig(mesh, first, 2, apex_across, [&](const Gap& gap) {
      mesh.triangles[gap.own].sites = {gap.from, gap.to, site};
      mesh.link(half_edge(gap.own, 0), gap.across);
      mesh.link(half_edge(gap.own, 1), half_edge(gap.next, 2));
    });
    hint = half_edge(unused, 2);
    unused += 2;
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
    const SiteIndex previous = links_[place].previous, next = links_[place].next;
    const auto apex_across = [&](SiteIndex from, SiteIndex to, HalfEdge across) {
      if (across == HalfEdge::none) return kStays;
      const SiteIndex apex = mesh.head_site(across);
      return in_circle(point(to), point(from), point(apex), point(place)) == (circles == Circles::empty)
                 ? apex
                 : kStays;
    };
    const Vertex own = first + i - 2;
    const HalfEdge side = links_[previous].side;
    dig(mesh, {next, previous, side, apex_across(next, previous, side), own, own}, 0, apex_across,
        [&](const Gap& gap) {
          mesh.triangles[gap.own].sites = {gap.from, gap.to, place};
          mesh.set_twin(half_edge(gap.own, 0), gap.across);
          if (gap.across != HalfEdge::none) {
            mesh.set_twin(gap.across, half_edge(gap.own, 0));
          } else {
            links_[gap.from].side = half_edge(gap.own, 0);
          }
          mesh.link(half_edge(gap.own, 1), half_edge(gap.next, 2));
        });
    // The new triangles do not go all the way round this corner: the first and the last are on the rim.
    links_[place].side = half_edge(own, 2);
    links_[previous].side = mesh.twin(half_edge(own, 2));
    mesh.set_twin(links_[previous].side, HalfEdge::none);
    mesh.set_twin(links_[place].side, HalfEdge::none);
  }

  for (SiteIndex i = 0; i < count; ++i) mesh.link(links_[i].side, polygon[i].outside);
  for (Vertex v = first; v < first + count - 2; ++v) {
    for (SiteIndex& corner : mesh.triangles[v].sites) corner = polygon[corner].site;
  }
}

}  // namespace kvoronoi
