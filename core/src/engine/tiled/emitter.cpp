#include "engine/tiled/emitter.h"

#include <utility>

#include "base/vectors.h"

namespace kvoronoi::tiled {

void Emitter::start_tile(std::uint64_t tile) {
  flush();
  serial_ = static_cast<std::int64_t>(tile << 32) + 1;
}

void Emitter::flush() {
  if (std::exchange(order_, 0) == 0) return;
  if (Batch& batch = writer_.finish(serial_); batch.size() > 0) channel_.send(batch);
}

void Emitter::send_cell(LocalDiagram& diagram, HalfEdge first, std::span<const SiteIndex> sites) {
  const Mesh& mesh = diagram.mesh();
  boundary_.clear();
  mesh.around_cell(first, [&](HalfEdge e) {
    if (mesh.outer(e) == kAtInfinity) return;
    const auto piece = writer_.piece(diagram.point(mesh.inner(e)), diagram.point(mesh.outer(e)),
                                     head(diagram, mesh.twin(e)), head(diagram, e));
    if (piece) boundary_.push_back(*piece);
  });
  make_room(diagram.order());
  if (writer_.add_cell(boundary_, diagram.sites[sites.front()])) add_ids(diagram, sites, kAtInfinity);
  constexpr std::size_t kOrdinaryCell = 256;
  if (boundary_.size() > kOrdinaryCell) release(boundary_);
}

void Emitter::send_plane(const Site& site) {
  make_room(1);
  if (writer_.add_cell({}, site)) writer_.last_ids().front() = site.id;
}

}  // namespace kvoronoi::tiled
