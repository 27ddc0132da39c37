#include "engine/scan/half_edges.h"

namespace kvoronoi::scan {
namespace {

/// Whether p is on the wrong side of the circle at the head of the half-edge from a to b.
bool violates(Point a, Point b, const Bound& head, Point p, bool closer, bool farthest) {
  const bool wanted_inside = farthest ? !at_infinity(head.site.point) : closer;
  return (in_circle(a, b, head.site.point, p) != head.old) != wanted_inside;
}

}  // namespace

void Trace::trim(const Site& site, bool closer, bool farthest) {
  const Point a = inner.point, b = outer.point, p = site.point;
  if (p == a || p == b) return;
  // Hulls are not perturbed: a site in line with two corners lies between them, and is never the farthest.
  if (farthest && (at_infinity(p) || orientation(a, b, p) == 0)) return;
  const bool cuts_head = (tail_known && !farthest) || (!at_infinity(p) && is_left(a, b, p) != closer);
  if (!cuts_head && (tail_known || at_infinity(p))) return;

  Bound& end = cuts_head ? head : tail;
  if (p == end.site.point) {
    end.site.id = std::min(end.site.id, site.id);
  } else if (violates(cuts_head ? a : b, cuts_head ? b : a, end, p, closer, farthest)) {
    end = {site, closer};
  }
}

bool Trace::survives(bool farthest) const {
  return at_infinity(tail.site.point) || at_infinity(head.site.point) ||
         !violates(inner.point, outer.point, head, tail.site.point, tail.old, farthest);
}

}  // namespace kvoronoi::scan
