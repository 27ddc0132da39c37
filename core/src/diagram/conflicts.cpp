#include "diagram/conflicts.h"

#include "geometry/disk.h"

namespace kvoronoi {

ConflictSearch::ConflictSearch(const LocalDiagram& diagram, std::pmr::memory_resource* memory)
    : diagram_(diagram),
      mesh_(diagram.mesh()),
      lines_count_(diagram.sphere() != nullptr || diagram.is_collinear()),
      inside_hull_(mesh_.size(), memory),
      found_(memory) {
  for (Vertex v = 0; v < mesh_.size(); ++v) {
    const auto [a, b, c] = mesh_.triangles[v].sites;
    if (a == kAtInfinity || b == kAtInfinity || c == kAtInfinity) continue;
    inside_hull_[v] = static_cast<char>(is_right(diagram.point(b), diagram.point(a), diagram.point(c)));
    if (inside_hull_[v] != 0) hint_ = half_edge(v, 0);
  }
  found_.reserve(mesh_.size());
}

bool ConflictSearch::is_right(Point from, Point to, Point p) const {
  return lines_count_ ? is_left(to, from, p) : orientation(to, from, p) > 0;
}

[[gnu::always_inline]] inline bool ConflictSearch::holds(HalfEdge e, Point p) const {
  const Point a = diagram_.point(mesh_.inner(e)), b = diagram_.point(mesh_.outer(e));
  const Point c = diagram_.point(mesh_.head_site(e));
  if (lines_count_ || inside_hull_[head_of(e)] != 0) return in_circle(a, b, c, p);
  return OpenHalfPlane::of(a, b, c)->holds(p);
}

std::span<const HalfEdge> ConflictSearch::around_site(HalfEdge e) {
  mesh_.around_cell(e, [&](HalfEdge side) {
    if (lines_count_ || inside_hull_[head_of(side)] != 0) found_.push_back(side);
  });
  return found_;
}

std::span<const HalfEdge> ConflictSearch::find(Point p) {
  found_.clear();
  HalfEdge& e = hint_;
  Point from = diagram_.point(mesh_.inner(e)), to = diagram_.point(mesh_.outer(e));
  if (p == from || p == to) return around_site(p == from ? e : mesh_.twin(e));
  if (inside_hull_[head_of(e)] == 0) e = mesh_.twin(e), std::swap(from, to);
  if (is_right(from, to, p)) e = mesh_.twin(e), std::swap(from, to);
  // Walk towards p, which is not right of e.
  while (inside_hull_[head_of(e)] != 0) {
    const Point apex = diagram_.point(mesh_.head_site(e));
    if (p == apex) return around_site(previous_side(e));
    if (is_right(to, apex, p)) {
      e = mesh_.twin(next_side(e)), from = apex;
    } else if (is_right(apex, from, p)) {
      e = mesh_.twin(previous_side(e)), to = apex;
    } else {
      break;
    }
  }

  // On the globe, the half-plane beyond a side of the hull is covered only by both disks of that side.
  const bool both = diagram_.sphere() != nullptr;
  const HalfEdge first = !both || holds(e, p) ? e : mesh_.twin(e);
  KVORONOI_ASSERT(holds(first, p));
  // The triangles in conflict form a tree, so none is reached twice.
  const auto cross = [&](HalfEdge side) {
    if (holds(mesh_.twin(side), p)) found_.push_back(mesh_.twin(side));
  };
  found_.push_back(first);
  cross(first);
  for (std::size_t i = 0; i < found_.size(); ++i) {  // NOLINT(modernize-loop-convert): the vector grows
    cross(next_side(found_[i]));
    cross(previous_side(found_[i]));
  }
  return found_;
}

}  // namespace kvoronoi
