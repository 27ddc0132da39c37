#include "engine/tiled/worker.h"

#include <algorithm>

#include "base/assertion.h"
#include "engine/tiled/big_sites.h"
#include "engine/tiled/hub_cell.h"

namespace kvoronoi::tiled {

Worker::Worker(const Assignment& assignment, Shortlists& shortlists, Channel& channel,
               std::pmr::memory_resource* memory)
    : assignment_(assignment),
      shortlists_(shortlists),
      memory_(memory),
      view_(assignment.store, assignment.plan.page_cache_bytes, memory),
      emitter_(assignment.request.frame, assignment.plan.batch_bytes, channel, memory),
      set_(view_, assignment.plan.capacity,
           assignment.request.frame.sphere ? &*assignment.request.frame.sphere : nullptr, memory),
      sieve_(set_, assignment.request, assignment.plan, emitter_) {}

void Worker::run(int number) {
  std::uint64_t tiles = 0;
  std::uint64_t wanted = 0;
  const std::optional<std::int64_t>& sought = assignment_.request.serial;
  view_.for_each_tile(view_.root(), assignment_.plan.tile_ranks, [&](NodeIndex tile, const KdNode& node) {
    const std::uint64_t serial = tiles++;
    const bool skipped = !assignment_.share.may_meet(node.box) || !assignment_.reach.intersects(node.box) ||
                         (sought && Emitter::tile_of(*sought) != serial);
    if (static_cast<int>((skipped ? 0 : wanted++) % static_cast<std::uint64_t>(assignment_.plan.workers)) !=
        number)
      return;
    if (!skipped) {
      emitter_.start_tile(serial);
      run_tile(tile, {}, 1);
    }
    ranks_done_ += node.ranks();
  });
  emitter_.flush();
}

void Worker::run_tile(NodeIndex tile, std::span<const Site> guests, int first_order) {
  const KdNode node = view_.node(tile);
  std::pmr::vector<std::uint16_t> pending(node.ranks(), kDone, memory_);
  view_.for_each_site(tile, [&](std::uint64_t rank, const Site& site) {
    const bool ours =
        guests.empty() ? assignment_.share.contains(site.point) : precedes(guests.back().point, site.point);
    if (ours) pending[rank - node.begin] = static_cast<std::uint16_t>(first_order);
  });
  if (assignment_.request.frame.sites > 1)
    return run_job({tile, node.begin, node.end, guests, pending}, nullptr);
  if (pending.front() != kDone) emitter_.send_alone(view_.site(node.begin), {});
}

void Worker::run_job(const Job& job, const Shortlist* list) {
  KVORONOI_ASSERT(job.pending.size() == job.end - job.begin);
  if (job.is_done()) return;
  const Sieve::Outcome outcome = list != nullptr ? sieve_.run(job, *list) : sieve_.run(job);
  if (outcome == Sieve::Outcome::done) return;
  if (outcome == Sieve::Outcome::too_costly) return run_on_shortlists(job);

  const auto is_pending = [](std::uint16_t order) { return order != kDone; };
  if (std::ranges::count_if(job.pending, is_pending) == 1) {
    const auto pending = std::ranges::find_if(job.pending, is_pending);
    const Site site = view_.site(job.begin + static_cast<std::uint64_t>(pending - job.pending.begin()));
    run_big_site(job, site, std::exchange(*pending, kDone));
  } else if (view_.node(job.home).is_leaf()) {
    const std::uint64_t middle = job.begin + (job.end - job.begin) / 2;
    run_job(job.part(job.home, job.begin, middle), list);
    run_job(job.part(job.home, middle, job.end), list);
  } else {
    for (const Job& half : halves(job)) run_job(half, list);
  }
}

std::array<Job, 2> Worker::halves(const Job& job) {
  const auto below = [&](NodeIndex child) {
    return job.part(child, view_.node(child).begin, view_.node(child).end);
  };
  const auto [first, second] = view_.children(job.home);
  return {below(first), below(second)};
}

void Worker::run_on_shortlists(const Job& job) {
  if (job.is_done()) return;
  if (!view_.node(job.home).is_tile(assignment_.plan.listed_ranks)) {
    for (const Job& half : halves(job)) run_on_shortlists(half);
    return;
  }
  const std::vector lists = last_lists_ = shortlists_.down_to(
      job.home, view_, [&] { set_.release(); }, [&] { emitter_.throw_if_abandoned(); });
  for (const Shortlist& list : lists) {
    for (const std::uint64_t hub : list.hubs) {
      if (job.begin <= hub && hub < job.end) run_job(job.part(job.home, hub, hub + 1), &list);
    }
  }
  run_job(job, &lists.back());
}

/// Adds a big site to the job's guests. Writes the features that have no other site, and then brings the
/// guests to every tile that may hold the next site of a feature.
void Worker::run_big_site(const Job& job, const Site& site, int first_order) {
  const Request& request = assignment_.request;
  const bool farthest = request.frame.farthest;
  const int first_wanted = std::max(first_order, request.min_order);
  std::pmr::vector<Site> guests(job.guests.begin(), job.guests.end(), memory_);
  guests.push_back(site);
  const auto count = static_cast<int>(guests.size());
  const bool cells = request.frame.polygons();
  if (!cells && count == 2)
    return send_big_edges(guests[0], guests[1], first_wanted, request.max_order, farthest, set_, emitter_);

  std::pmr::vector<Disk> disks(memory_);
  sieve_.bound_neighbours(disks);
  if (cells && first_wanted <= count && count <= request.max_order &&
      !(count == 1 && !farthest && send_hub_cell(site, job.home, assignment_.plan.scratch, set_, emitter_)))
    send_big_cell(guests, job.home, farthest, set_, emitter_);
  if (cells && count >= request.max_order) return;

  view_.for_each_tile(view_.root(), assignment_.plan.tile_ranks, [&](NodeIndex tile, const KdNode& node) {
    if (node.box.xmax < guests.back().point.x) return;
    const auto reaches = [&](const Disk& disk) { return disk.may_meet(node); };
    if (disks.empty() || std::ranges::any_of(disks, reaches)) run_tile(tile, guests, first_order);
  });
}

}  // namespace kvoronoi::tiled
