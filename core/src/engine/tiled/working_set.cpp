#include "engine/tiled/working_set.h"

#include "base/assertion.h"

namespace kvoronoi::tiled {

void WorkingSet::start(std::span<const Site> guests) {
  KVORONOI_ASSERT(std::ranges::is_sorted(guests, precedes, &Site::point));
  diagram.clear();
  const std::size_t most = std::min<std::uint64_t>(capacity, view.store().contents.ranks + guests.size()) + 1;
  diagram.sites.reserve(most);
  diagram.sites.insert(diagram.sites.end(), guests.begin(), guests.end());
  status.reserve(most);
  status.assign(diagram.sites.size(), {});
}

void WorkingSet::release() {
  diagram = LocalDiagram(status.get_allocator().resource(), diagram.sphere());
  kvoronoi::release(status);
}

void WorkingSet::admit(std::size_t room, std::span<const Site> guests) {
  const std::size_t from = diagram.sites.size();
  frontier.take(room, diagram.sites);
  KVORONOI_ASSERT(diagram.sites.size() - from <= room);
  drop_copies_of(guests, from);
}

void WorkingSet::drop_copies_of(std::span<const Site> guests, std::size_t from) {
  const auto is_guest = [&](const Site& site) {
    return std::ranges::binary_search(guests, site.point, {}, &Site::point);
  };
  auto& sites = diagram.sites;
  sites.erase(std::remove_if(sites.begin() + static_cast<std::ptrdiff_t>(from), sites.end(), is_guest),
              sites.end());
  status.resize(diagram.sites.size());
}

void WorkingSet::compact() {
  KVORONOI_ASSERT(status.size() == diagram.sites.size() && status[kAtInfinity].kept);
  std::size_t count = 0;
  for (std::size_t site = 0; site < status.size(); ++site) {
    KVORONOI_ASSERT(status[site].kept || status[site].pending == kDone);
    if (!status[site].kept) continue;
    diagram.sites[count] = diagram.sites[site];
    status[count++] = {status[site].slot, status[site].pending};
  }
  diagram.sites.resize(count);
  status.resize(count);
}

Disk WorkingSet::disk(Vertex v, Disk::Line line) const {
  auto [a, b, c] = diagram.mesh().triangles[v].sites;
  if (diagram.mesh().is_old(v)) std::swap(b, c);
  return {diagram.point(a), diagram.point(b), diagram.point(c), line};
}

}  // namespace kvoronoi::tiled
