#include "engine/batch_writer.h"

#include <cfloat>

#include "base/vectors.h"
#include "geometry/ring.h"

namespace kvoronoi {

BatchWriter::BatchWriter(const Frame& frame, std::size_t batch_bytes, std::pmr::memory_resource* memory)
    : batch_(memory),
      frame_(frame),
      uncut_(frame.extent.value_or(Box{-DBL_MAX, -DBL_MAX, DBL_MAX, DBL_MAX})),
      batch_bytes_(batch_bytes),
      ring_(memory) {}

void BatchWriter::start(int order) {
  const bool cells = frame_.geometry == Geometry::cells;
  batch_.order = frame_.farthest ? static_cast<std::int64_t>(frame_.sites) - 1 : order;
  batch_.ids_per_feature = static_cast<std::size_t>(cells ? order : order - 1);
  const std::size_t shape_bytes =
      cells ? sizeof(std::size_t) + (kCornersPerCell + 1) * sizeof(Point) : sizeof(Edge);
  room_ = std::max<std::size_t>(1, batch_bytes_ / (shape_bytes + batch_.ids_per_feature * sizeof(SiteId)));

  // Batches are reused for other orders, and must not keep the room that one huge polygon took.
  const auto fit = [](auto& vector, std::size_t count) {
    if (vector.capacity() > count + count / 4) release(vector);
    reset(vector, count);
  };
  fit(batch_.ids, room_ * batch_.ids_per_feature);
  fit(batch_.edges, cells ? 0 : room_);
  fit(batch_.ring_ends, cells ? room_ : 0);
  fit(batch_.corners, cells ? room_ * (kCornersPerCell + 1) : 0);
  batch_.ids.resize(room_ * batch_.ids_per_feature);
  if (ring_.capacity() > batch_.corners.capacity()) release(ring_);
}

Batch& BatchWriter::finish(std::int64_t& serial) {
  batch_.ids.resize(batch_.size() * batch_.ids_per_feature);
  batch_.first_serial = serial;
  serial += static_cast<std::int64_t>(batch_.size());
  return batch_;
}

bool BatchWriter::add_cut_edge(const Site& inner, const Site& outer, End tail, End head) {
  const auto whole = piece(inner.point, outer.point, tail, head);
  if (!whole) return false;
  const auto segment = frame_.extent ? cut(*whole, *frame_.extent) : draw_whole(*whole, frame_.bounds);
  return segment && add_segment(inner, outer, *segment, at_infinity(tail.vertex) || at_infinity(head.vertex));
}

bool BatchWriter::add_cell(std::span<const Piece> boundary, const Site& one_site) {
  // Among several sites, a cell without a piece of edge is one that lies at infinity.
  if (boundary.empty() && frame_.sites > 1) return false;
  cut_cell(boundary, uncut_, ring_);
  make_valid(ring_);
  if (ring_.empty()) {
    const Point p = one_site.point;
    const bool inside = uncut_.xmin < p.x && p.x < uncut_.xmax && uncut_.ymin < p.y && p.y < uncut_.ymax;
    if (inside && batch_.order == 1 && !frame_.farthest) collapsed.add(one_site.id);
    return false;
  }
  batch_.corners.reserve(batch_.corners.size() + ring_.size());
  batch_.corners.insert(batch_.corners.end(), ring_.begin(), ring_.end());
  batch_.ring_ends.push_back(batch_.corners.size());
  return true;
}

}  // namespace kvoronoi
