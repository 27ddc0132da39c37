#include "engine/tiled/sieve.h"

#include <algorithm>
#include <cmath>

namespace kvoronoi::tiled {

Sieve::Sieve(StoreView& view, const Request& request, const Plan& plan, Emitter& emitter,
             const Channel& channel, std::pmr::memory_resource* memory)
    : view_(view),
      request_(request),
      plan_(plan),
      emitter_(emitter),
      channel_(channel),
      frontier_(view, memory),
      diagram_(memory),
      status_(memory) {}

/// The guests come first in the local diagram, from index 1.
void Sieve::load_home(NodeIndex home, std::span<const Site> guests) {
  diagram_.clear();
  const std::size_t most =
      std::min<std::uint64_t>(plan_.capacity, view_.store().contents.ranks + guests.size()) + 1;
  diagram_.sites.reserve(most);
  diagram_.sites.insert(diagram_.sites.end(), guests.begin(), guests.end());
  status_.reserve(most);
  status_.assign(diagram_.sites.size(), {});
  frontier_.start(home);
}

void Sieve::drop_copies_of(std::span<const Site> guests, std::size_t from) {
  auto& sites = diagram_.sites;
  const auto is_guest = [&](const Site& s) {
    return std::ranges::binary_search(guests, s.point, {}, &Site::point);
  };
  sites.erase(std::remove_if(sites.begin() + static_cast<std::ptrdiff_t>(from), sites.end(), is_guest),
              sites.end());
  status_.resize(sites.size());
}

void Sieve::admit(std::size_t room, std::span<const Site> guests) {
  const std::size_t from = diagram_.sites.size();
  frontier_.take(room, diagram_.sites);
  drop_copies_of(guests, from);
}

void Sieve::load_margin(const Job& job) {
  const auto order = static_cast<std::size_t>(request_.max_order);
  const std::size_t loaded = diagram_.site_count();
  if (view_.store().contents.collinear && !request_.frame.farthest) {
    frontier_.take_along_line(order, diagram_.sites);
    return drop_copies_of(job.guests, loaded + 1);
  }
  // In evenly spread sites, disks of order K reach about this many rows beyond the tile.
  const double rows = 3.5 + 1.1 * std::sqrt(static_cast<double>(order));
  const auto margin = static_cast<std::size_t>(4 * rows * (std::sqrt(static_cast<double>(loaded)) + rows));
  while (!frontier_.exhausted()) {
    const std::size_t room = plan_.capacity - diagram_.site_count();
    frontier_.search(request_.frame.farthest ? room : std::min(margin, room));
    frontier_.want_all();
    admit(room, job.guests);
    if (diagram_.site_count() >= 2 * order + 2) break;
  }
}

bool Sieve::run(const Job& job) {
  load_home(job.home, job.guests);
  bool any_pending = false;
  view_.for_each_site(job.home, [&](std::uint64_t rank, const Site& site) {
    if (std::ranges::binary_search(job.guests, site.point, {}, &Site::point)) return;
    diagram_.sites.push_back(site);
    Status& status = status_.emplace_back();
    if (rank < job.begin || rank >= job.end) return;
    status.slot = static_cast<std::uint32_t>(rank - job.begin);
    status.pending = job.pending[status.slot];
    any_pending |= status.pending != kDone;
  });
  if (!any_pending) return true;
  load_margin(job);

  // Batches grow, since nearer sites often make the farther ones needless.
  std::size_t batch =
      request_.frame.farthest ? plan_.capacity : 4 * kMaxLeafSites + diagram_.site_count() / 16;
  while (true) {
    frontier_.search(std::min(batch, plan_.capacity));
    write_certified(job);
    if (!keep_neighbours(job)) return true;
    const std::size_t room = plan_.capacity - diagram_.site_count();
    if (room < plan_.capacity / 4) return false;
    admit(room, job.guests);
    batch = std::min(std::max(2 * batch, diagram_.site_count()), plan_.capacity);
  }
}

/// One round: builds the orders in turn, and writes each for the sites that are certified up to it.
void Sieve::write_certified(const Job& job) {
  for (int order = 1; order <= request_.max_order; ++order) {
    channel_.throw_if_abandoned();
    if (order == 1) {
      diagram_.build(request_.frame.farthest, 1);
    } else {
      diagram_.raise_order();
    }
    if (!frontier_.exhausted()) certify();
    if (order >= request_.min_order) send(job);
    for (Status& status : status_) {
      if (status.pending == order && !status.stalled) ++status.pending;
    }
  }
}

Disk Sieve::disk(Vertex v, Disk::Line line) const {
  auto [a, b, c] = diagram_.mesh().triangles[v].sites;
  if (diagram_.mesh().is_old(v)) std::swap(b, c);
  return {diagram_.point(a), diagram_.point(b), diagram_.point(c), line};
}

/// A site on the line of a half-plane cuts a ray only if it cuts the ray's finite end too, or else adds edges
/// at infinity alone. So a long straight side of the hull need not be seen by every tile along it. But while
/// all sites so far are on one line, no edge has a finite end.
Disk::Line Sieve::lines_that_matter() const {
  const auto is_on_line = [&](const Site& site) {
    return orientation(diagram_.point(1), diagram_.point(2), site.point) == 0;
  };
  const bool collinear = std::ranges::all_of(std::span(diagram_.sites).subspan(3), is_on_line);
  return collinear ? Disk::Line::included : Disk::Line::excluded;
}

/// Stalls the sites at whose new vertices an unseen site could interfere. Old vertices were new one order
/// down.
void Sieve::certify() {
  const Mesh& mesh = diagram_.mesh();
  if (diagram_.farthest()) {
    // A farthest vertex is disturbed by a site outside its disk, which boxes seldom rule out. But a site
    // that is not on the hull is done with.
    for (const Mesh::Triangle& triangle : mesh.triangles) {
      for (const SiteIndex site : triangle.sites) status_[site].stalled = status_[site].pending != kDone;
    }
    return frontier_.want_all();
  }
  const Box seen = frontier_.seen_box();
  const int order = diagram_.order();
  const Disk::Line line = lines_that_matter();
  for (Vertex v = mesh.first_new; v < mesh.size(); ++v) {
    const auto sites = mesh.triangles[v].sites;
    if (std::min({status_[sites[0]].pending, status_[sites[1]].pending, status_[sites[2]].pending}) > order)
      continue;
    if (disk_is_inside(diagram_.point(sites[0]), diagram_.point(sites[1]), diagram_.point(sites[2]), seen))
      continue;
    const Disk around = disk(v, line);
    if (!frontier_.exposes(around)) continue;
    frontier_.want(around);
    for (const SiteIndex site : sites) status_[site].stalled |= status_[site].pending <= order;
  }
}

void Sieve::send(const Job& job) {
  const int order = diagram_.order();
  const auto ready = [&, status = status_.data()](SiteIndex site) {
    return (static_cast<int>(status[site].pending == order) & static_cast<int>(!status[site].stalled)) != 0;
  };
  const auto count =
      std::ranges::count_if(status_, [&](const Status& s) { return s.pending == order && !s.stalled; });
  if (count == 0) return;
  if (3 * static_cast<std::size_t>(count) > 2 * status_.size()) diagram_.locate_all();
  if (request_.frame.geometry == Geometry::edges) {
    if (job.guests.empty())
      return emitter_.send_edges(diagram_, [&](SiteIndex a, SiteIndex) { return ready(a); });
    return emitter_.send_edges(diagram_, [&](SiteIndex a, SiteIndex b) { return a == 1 && ready(b); });
  }
  emitter_.send_cells(diagram_, [&](std::span<const SiteIndex> sites) {
    std::size_t guests = 0;
    SiteIndex first = kAtInfinity;
    for (const SiteIndex site : sites) {
      if (site <= job.guests.size()) {
        ++guests;
      } else if (precedes(diagram_.point(site), diagram_.point(first))) {
        first = site;
      }
    }
    return guests == job.guests.size() && ready(first);
  });
}

/// Ends a round: keeps the stalled sites and their neighbours, and tells whether there are any.
bool Sieve::keep_neighbours(const Job& job) {
  // With 2 K sites or more, every pair of neighbours has an edge of order K, and a margin has that many.
  const auto& triangles = diagram_.mesh().triangles;
  if (!job.guests.empty()) {
    // What a guest passes on has both the guest and the site, so they are neighbours.
    const auto guest = static_cast<SiteIndex>(job.guests.size());
    for (const Mesh::Triangle& triangle : triangles) {
      if (std::ranges::find(triangle.sites, guest) == triangle.sites.end()) continue;
      for (const SiteIndex site : triangle.sites) status_[site].kept = true;
    }
    for (Status& status : status_) status.stalled &= std::exchange(status.kept, false);
  }

  bool any_stalled = false;
  for (Status& status : status_) {
    if (status.pending == kDone) continue;
    if (!status.stalled) status.pending = kDone;
    job.pending[status.slot] = status.pending;
    any_stalled |= status.stalled;
  }
  if (!any_stalled) return false;

  for (const Mesh::Triangle& triangle : triangles) {
    if (std::ranges::none_of(triangle.sites, [&](SiteIndex site) { return status_[site].stalled; })) continue;
    for (const SiteIndex site : triangle.sites) status_[site].kept = true;
  }
  const std::size_t least = std::max(job.guests.size(), 2 * static_cast<std::size_t>(request_.max_order) + 2);
  for (std::size_t site = 0; site <= least && site < status_.size(); ++site) status_[site].kept = true;
  compact();
  return true;
}

void Sieve::compact() {
  std::size_t count = 0;
  for (std::size_t site = 0; site < status_.size(); ++site) {
    if (!status_[site].kept) continue;
    diagram_.sites[count] = diagram_.sites[site];
    status_[count++] = {status_[site].slot, status_[site].pending};
  }
  diagram_.sites.resize(count);
  status_.resize(count);
}

// Fewer sites make larger disks, so those in a sample of the neighbours so far will do.
void Sieve::bound_neighbours(std::pmr::vector<Disk>& disks) {
  disks.clear();
  constexpr std::size_t kSample = 48;
  constexpr int kHighestOrder = 8;
  if (request_.frame.farthest || request_.max_order > kHighestOrder) return;
  const std::size_t stride = status_.size() / kSample + 1;
  for (std::size_t site = 0; site < status_.size(); ++site) {
    status_[site].kept = site % stride == 0 || status_[site].pending != kDone;
  }
  compact();
  diagram_.build_nearest();
  for (const Mesh& mesh = diagram_.mesh();; diagram_.raise_order()) {
    for (Vertex v = mesh.first_new; v < mesh.size(); ++v) {
      const auto is_big = [&](SiteIndex site) { return status_[site].pending != kDone; };
      if (std::ranges::any_of(mesh.triangles[v].sites, is_big)) disks.push_back(disk(v));
    }
    if (diagram_.order() == request_.max_order) return;
  }
}

// As a circle through a and b swells to the left, the sites on the left enter it one by one. Only the first
// K matter, and likewise on the right.
void Sieve::run_pair(const Site& a, const Site& b, int min_order) {
  const auto count = static_cast<std::size_t>(request_.max_order);
  const bool farthest = request_.frame.farthest;
  std::array<std::pmr::vector<Site>, 2> firsts{std::pmr::vector<Site>(status_.get_allocator()),
                                               std::pmr::vector<Site>(status_.get_allocator())};
  view_.for_each_site(view_.root(), [&](std::uint64_t, const Site& site) {
    channel_.throw_if_abandoned();
    if (site.point == a.point || site.point == b.point) return;
    const bool left = is_left(a.point, b.point, site.point);
    const auto earlier = [&](const Site& s, const Site& t) {
      return (in_circle(a.point, b.point, t.point, s.point) == left) != farthest;
    };
    auto& list = firsts[left ? 0 : 1];
    if (list.size() == count && !earlier(site, list.back())) return;
    list.insert(std::ranges::upper_bound(list, site, earlier), site);
    if (list.size() > count) list.pop_back();
  });

  load_home(view_.root(), std::array{a, b});
  for (const auto& list : firsts) diagram_.sites.insert(diagram_.sites.end(), list.begin(), list.end());
  diagram_.build(farthest, min_order);
  for (;; diagram_.raise_order()) {
    emitter_.send_edges(diagram_,
                        [](SiteIndex first, SiteIndex second) { return first == 1 && second == 2; });
    if (diagram_.order() == request_.max_order) return;
  }
}

// The same sieve as run(), for one cell: it keeps the sites across the cell's edges.
void Sieve::run_cell(std::span<const Site> sites, NodeIndex near) {
  const bool farthest = request_.frame.farthest;
  load_home(near, sites);
  view_.for_each_site(near, [&](std::uint64_t, const Site& site) { diagram_.sites.push_back(site); });
  drop_copies_of(sites, sites.size() + 1);

  std::pmr::vector<SiteIndex> members(status_.get_allocator());
  while (true) {
    channel_.throw_if_abandoned();
    const std::size_t room = std::max(plan_.capacity, diagram_.site_count()) / 2;
    frontier_.search(room);
    if (diagram_.site_count() <= sites.size()) {
      frontier_.want_all();
      admit(room, sites);
      continue;
    }
    diagram_.build(farthest, static_cast<int>(sites.size()));
    HalfEdge first = HalfEdge::none;
    diagram_.for_each_cell(Emitter::by_id(diagram_), [&](HalfEdge e, std::span<const SiteIndex> cell) {
      if (std::ranges::max(cell) > sites.size()) return;
      first = e;
      members.assign(cell.begin(), cell.end());
    });
    if (first == HalfEdge::none) break;
    if (frontier_.exhausted()) {
      emitter_.send_cell(diagram_, first, members);
      break;
    }

    for (std::size_t site = 0; site <= sites.size(); ++site) status_[site].kept = true;
    if (farthest) frontier_.want_all();
    diagram_.mesh().around_cell(first, [&](HalfEdge e) {
      status_[diagram_.mesh().outer(e)].kept = true;
      if (!farthest) frontier_.want(disk(head_of(e)));
    });
    compact();
    admit(room, sites);
  }
  diagram_ = LocalDiagram(status_.get_allocator().resource());
  release(status_);
}

}  // namespace kvoronoi::tiled
