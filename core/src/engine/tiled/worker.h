// One thread's work. A tile is a subtree of the store whose sites fit in a working set, with room to spare.
// A worker gives each of its tiles to the sieve, and halves it for as long as it is crowded.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

#include "engine/tiled/plan.h"
#include "engine/tiled/share.h"
#include "engine/tiled/sieve.h"

namespace kvoronoi::tiled {

/// What all the workers of a stream read.
struct Assignment {
  const SiteStore& store;
  Request request;
  Plan plan;
  const Share& share;
  /// Tiles outside it have nothing that the stream wants.
  Box reach;
};

class Worker {
 public:
  Worker(const Assignment& assignment, Shortlists& shortlists, Channel& channel,
         std::pmr::memory_resource* memory);

  /// The wanted tiles are dealt to the workers in turn. Does those of the worker with this number, from 0.
  void run(int number);

  /// Safe to ask from another thread at any time.
  std::uint64_t ranks_done() const { return ranks_done_; }
  const IdSample& collapsed() const { return emitter_.collapsed(); }

 private:
  void run_tile(NodeIndex tile, std::span<const Site> guests, int first_order);
  void run_job(const Job& job, const Shortlist* list);
  std::array<Job, 2> halves(const Job& job);
  void run_on_shortlists(const Job& job);
  void run_big_site(const Job& job, const Site& site, int first_order);

  const Assignment& assignment_;
  Shortlists& shortlists_;
  /// Those of the last job that needed any, which the next one is likely to share.
  std::vector<Shortlist> last_lists_;
  std::pmr::memory_resource* memory_;
  StoreView view_;
  Emitter emitter_;
  WorkingSet set_;
  Sieve sieve_;
  std::atomic<std::uint64_t> ranks_done_ = 0;
};

}  // namespace kvoronoi::tiled
