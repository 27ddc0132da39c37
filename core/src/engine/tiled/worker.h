// One thread's work: its share of the tiles, each split further until the sieve can take it.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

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
  Worker(const Assignment& assignment, Channel& channel, std::pmr::memory_resource* memory);

  /// Does every plan.workers-th tile, starting with the number-th.
  void run(int number);

  /// Safe to ask from another thread at any time.
  std::uint64_t ranks_done() const { return ranks_done_; }
  const IdSample& collapsed() const { return emitter_.collapsed(); }

 private:
  void run_tile(NodeIndex tile, std::span<const Site> guests, int first_order);
  void run_job(const Job& job);
  void run_big_site(const Job& job, const Site& site, int first_order);

  const Assignment& assignment_;
  std::pmr::memory_resource* memory_;
  StoreView view_;
  Emitter emitter_;
  Sieve sieve_;
  std::atomic<std::uint64_t> ranks_done_ = 0;
};

}  // namespace kvoronoi::tiled
