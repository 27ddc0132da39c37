#include "engine/scan/starts.h"

#include <algorithm>
#include <optional>

namespace kvoronoi::scan {
namespace {

/// Makes `site` the outer site of a start, if it is nearer to the inner one than any so far.
void offer(Trace& start, const Site& site) {
  Site& nearest = start.outer;
  if (site.point == start.inner.point || at_infinity(site.point)) return;
  if (site.point == nearest.point) {
    nearest.id = std::min(nearest.id, site.id);
    return;
  }
  // Ties go by location, so that the winner's lowest id is found whenever it passes by.
  const int order =
      at_infinity(nearest.point) ? -1 : compare_distances(start.inner.point, site.point, nearest.point);
  if (order < 0 || (order == 0 && precedes(site.point, nearest.point))) nearest = site;
}

/// Offers each site of the slab its neighbours in the diagram of a batch.
void offer_neighbours(std::span<const Site> slab, LocalDiagram& diagram, HalfEdges& starts) {
  diagram.build_nearest();
  const Mesh& mesh = diagram.mesh();
  diagram.for_each_cell(std::less(), [&](HalfEdge first, std::span<const SiteIndex> cell) {
    const std::optional<std::size_t> i = place_in(slab, diagram.point(cell.front()));
    if (i) mesh.around_cell(first, [&](HalfEdge e) { offer(starts[*i], diagram.sites[mesh.outer(e)]); });
  });
}

/// Lemma 4.1's first scan. The ray from a site points at its nearest neighbour, whose bisector it meets
/// first.
void start_at_nearest(std::span<const Site> slab, Scanner& scanner, HalfEdges& starts) {
  for (const Site& site : slab) starts.add({site, {kInfinity, 0}, {}, {}}, {});
  if (slab.size() <= kFewEnoughToCompare) {
    scanner.for_each_site([&](const Site& site) {
      for (std::size_t i = 0; i < slab.size(); ++i) offer(starts[i], site);
    });
  } else {
    scanner.for_each_batch(slab, 1, [&](LocalDiagram& diagram) { offer_neighbours(slab, diagram, starts); });
  }
  for (std::size_t i = 0; i < slab.size(); ++i) starts[i].stop = starts[i].outer.point;
}

/// The part of the lower or the upper hull that lies in one slab, as sites outside the slab stream by.
/// The chain runs counter-clockwise. Of the sites before the slab and after it, it keeps the two on its
/// tangents.
class Chain {
 public:
  template <class Iterator>
  Chain(Iterator site, Iterator end, std::pmr::memory_resource* memory) : storage_(memory) {
    for (; site != end; ++site) {
      while (storage_.size() >= 2 && !turns_left(storage_[storage_.size() - 2], storage_.back(), *site)) {
        storage_.pop_back();
      }
      storage_.push_back(*site);
    }
    corners_ = storage_;
  }

  void add_after(const Site& site) {
    if (corners_.empty() || !replace_tangent(after_, site, corners_.back(), -1)) return;
    while (corners_.size() >= 2 && !turns_left(corners_[corners_.size() - 2], corners_.back(), site)) {
      corners_ = corners_.first(corners_.size() - 1);
    }
    drop_last_corner_if_flat();
  }
  void add_before(const Site& site) {
    if (corners_.empty() || !replace_tangent(before_, site, corners_.front(), 1)) return;
    while (corners_.size() >= 2 && !turns_left(site, corners_[0], corners_[1]))
      corners_ = corners_.subspan(1);
    drop_last_corner_if_flat();
  }

  /// Fact 3.1: a corner's cell has a ray on its bisector with the next corner.
  void add_starts(HalfEdges& starts) const {
    for (std::size_t i = 0; i < corners_.size(); ++i) {
      if (i + 1 == corners_.size() && !after_) return;
      starts.add({corners_[i], i + 1 < corners_.size() ? corners_[i + 1] : *after_, {}, {}, true, kInfinity},
                 {});
    }
  }

 private:
  static bool turns_left(const Site& a, const Site& b, const Site& c) {
    return orientation(a.point, b.point, c.point) > 0;
  }

  /// Replaces `neighbour` if, seen from the corner, the site lies further to this side, or in line and
  /// further away. Returns whether it did.
  static bool replace_tangent(std::optional<Site>& neighbour, const Site& site, const Site& corner,
                              int side) {
    if (neighbour && neighbour->point == site.point) {
      neighbour->id = std::min(neighbour->id, site.id);
      return false;
    }
    if (neighbour) {
      const int turn = orientation(corner.point, neighbour->point, site.point);
      const bool further = precedes(corner.point, neighbour->point) == precedes(neighbour->point, site.point);
      if (turn == 0 ? !further : turn != side) return false;
    }
    neighbour = site;
    return true;
  }

  void drop_last_corner_if_flat() {
    if (corners_.size() == 1 && before_ && after_ && !turns_left(*before_, corners_[0], *after_))
      corners_ = {};
  }

  std::pmr::vector<Site> storage_;
  std::span<const Site> corners_;
  std::optional<Site> before_;
  std::optional<Site> after_;
};

/// Finds the hull one slab at a time, after Chan and Chen. The paper uses Darwish and Elmasry's method.
void start_at_hull(std::span<const Site> slab, Scanner& scanner, HalfEdges& starts) {
  Chain lower(slab.begin(), slab.end(), scanner.memory());
  Chain upper(slab.rbegin(), slab.rend(), scanner.memory());
  scanner.for_each_site([&](const Site& site) {
    if (precedes(site.point, slab.front().point)) {
      lower.add_before(site);
      upper.add_after(site);
    } else if (precedes(slab.back().point, site.point)) {
      lower.add_after(site);
      upper.add_before(site);
    }
  });
  lower.add_starts(starts);
  upper.add_starts(starts);
}

}  // namespace

bool start_cells(Slabs& slabs, Scanner& scanner, HalfEdges& starts) {
  const std::span slab = slabs.next();
  if (slab.empty()) return false;
  starts.clear();
  starts.reserve(slab.size());
  scanner.farthest() ? start_at_hull(slab, scanner, starts) : start_at_nearest(slab, scanner, starts);
  return true;
}

void start_intervals(const HalfEdges& edges, HalfEdges& starts, std::pmr::memory_resource* memory) {
  std::pmr::vector<Site> closer(memory);
  starts.clear();
  starts.reserve(2 * edges.size());
  for (std::size_t i = 0; i < edges.size(); ++i) {
    for (const Trace& half : {edges[i], edges[i].twin()}) {
      if (half.head.old) continue;
      starts.add(Trace::leaving(half.outer, half.head.site, {half.inner, true}),
                 unite(edges.closer(i), half.inner, closer));
    }
  }
}

}  // namespace kvoronoi::scan
