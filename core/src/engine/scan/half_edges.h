// Half-edges as the paper keeps them: k + 3 sites each, and no pointer into any diagram. The words are those
// of diagram/mesh.h. To trim a half-edge by a site is to cut off the part that this site shows not to be an
// edge. A walk follows the boundary of a cell counter-clockwise, and trims one half-edge in each pass over
// the input.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory_resource>
#include <span>
#include <vector>

#include "base/assertion.h"
#include "geometry/predicates.h"

namespace kvoronoi::scan {

/// An end of a half-edge, named by the third site of its vertex. It is old if that is a closer site.
struct Bound {
  Site site{kInfinity, 0};
  bool old = false;
};

/// A half-edge without its closer sites. Until a whole pass has trimmed it, its ends are provisional.
struct Trace {
  Site inner;
  Site outer;
  Bound tail;
  Bound head;
  bool tail_known = false;
  /// A walk along a cell ends at an old vertex, or where this is the head site.
  Point stop{NAN, NAN};

  /// The half-edge that leaves a known vertex. Move its circle along the bisector, out through infinity and
  /// back from the other side: it meets every other site once, and then the tail site again. So the tail site
  /// serves as the loosest possible head.
  static Trace leaving(const Site& inner, const Site& outer, const Bound& tail) {
    return {inner, outer, tail, tail, true};
  }

  Trace twin() const { return {outer, inner, head, tail, true}; }

  /// Lemma 3.4's second scan, for one site. Keeps the part where the site is closer than the inner and outer
  /// site if it should be `closer`, and otherwise the part where it is farther. `farthest` reverses that.
  void trim(const Site& site, bool closer, bool farthest);
  /// Whether trimming from both ends has left anything.
  bool survives(bool farthest) const;
};

/// Half-edges of one order, each with its closer sites in (x, y) order.
class HalfEdges {
 public:
  HalfEdges(int order, std::pmr::memory_resource* memory) : order_(order), traces_(memory), closer_(memory) {}

  int order() const { return order_; }
  std::size_t size() const { return traces_.size(); }
  bool empty() const { return traces_.empty(); }
  Trace& operator[](std::size_t i) { return traces_[i]; }
  const Trace& operator[](std::size_t i) const { return traces_[i]; }
  std::span<const Site> closer(std::size_t i) const {
    return std::span(closer_).subspan(i * width(), width());
  }

  void reserve(std::size_t count) {
    traces_.reserve(count);
    closer_.reserve(count * width());
  }
  void clear() { truncate(0); }
  void add(const Trace& trace, std::span<const Site> closer) {
    KVORONOI_ASSERT(closer.size() == width() && std::ranges::is_sorted(closer, precedes, &Site::point));
    KVORONOI_ASSERT(!at_infinity(trace.inner.point) && trace.inner.point != trace.outer.point);
    traces_.push_back(trace);
    closer_.insert(closer_.end(), closer.begin(), closer.end());
  }

  /// Keeps the half-edges for which keep(index) holds, which may change them.
  template <class Keep>
  void filter(Keep keep) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < size(); ++i) {
      if (!keep(i)) continue;
      traces_[count] = traces_[i];
      for (std::size_t j = 0; j < width(); ++j) closer_[count * width() + j] = closer_[i * width() + j];
      ++count;
    }
    truncate(count);
  }

 private:
  std::size_t width() const { return static_cast<std::size_t>(order_ - 1); }
  void truncate(std::size_t count) {
    traces_.resize(count);
    closer_.resize(count * width());
  }

  int order_;
  std::pmr::vector<Trace> traces_;
  std::pmr::vector<Site> closer_;
};

/// Makes `sites` the closer sites and one more, in (x, y) order: the sites of a cell.
inline std::span<const Site> unite(std::span<const Site> closer, const Site& site,
                                   std::pmr::vector<Site>& sites) {
  sites.assign(closer.begin(), closer.end());
  sites.insert(std::ranges::lower_bound(sites, site.point, precedes, &Site::point), site);
  return sites;
}

}  // namespace kvoronoi::scan
