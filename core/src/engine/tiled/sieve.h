// Writes the true features of the sites of one tile, from diagrams of few other sites.
//
// Call b a neighbour of a if some disk with both on its circle holds fewer than K other sites. Two facts
// follow. A neighbour among all sites is one in every subset that has both. And any subset with all of a's
// neighbours has a's true edges and cells, of every order up to K. So the sites can pass through a local
// diagram in rounds, as in the paper's Lemma 4.1, and only the neighbours need be kept.
//
// Most sites are never loaded. One that would change a's features lies in the disk of one of a's vertices. If
// no unseen leaf meets those disks, a is certified and its features are written. Otherwise a is stalled until
// the next round. The first round loads a margin of nearby leaves, and so certifies almost every site.
// Where that search costs too much, a shortlist (shortlist.h) tells which sites to load instead.
// docs/algorithms.md has a picture.
#pragma once

#include "engine/site_engine.h"
#include "engine/tiled/emitter.h"
#include "engine/tiled/shortlist.h"
#include "engine/tiled/working_set.h"

namespace kvoronoi::tiled {

/// The features that one run of the sieve is to write.
///
/// A feature is owned by the first of its sites in (x, y) order: of an edge's two, or of a cell's k. A site
/// is big if its neighbours do not fit in the working set. Its features then pass to their second site, whose
/// job it joins as a guest. If the second site is big too, both are guests of the third, and so on.
struct Job {
  /// A tile, or a subtree of one. The job's own sites are those of home with ranks in [begin, end).
  NodeIndex home;
  std::uint64_t begin;
  std::uint64_t end;
  /// In (x, y) order. The job writes the features whose first sites are these and then one of its own.
  std::span<const Site> guests;
  /// For each rank from `begin`, the lowest order that is still to be written, or kDone.
  std::span<std::uint16_t> pending;

  bool is_done() const {
    return std::ranges::all_of(pending, [](std::uint16_t order) { return order == kDone; });
  }
  bool has_guest(const Site& site) const {
    return std::ranges::binary_search(guests, site.point, {}, &Site::point);
  }
  /// The job for some of these ranks, which lie below `node`.
  Job part(NodeIndex node, std::uint64_t from, std::uint64_t to) const {
    return {node, from, to, guests, pending.subspan(from - begin, to - from)};
  }
};

class Sieve {
 public:
  enum class Outcome {
    done,
    crowded,    ///< The sites left have too many neighbours for the working set.
    too_costly  ///< The search for their neighbours has been given up.
  };

  Sieve(WorkingSet& set, const Request& request, const Plan& plan, Emitter& emitter)
      : set_(set), request_(request), plan_(plan), emitter_(emitter) {}

  /// Writes the job's features and updates `pending`. Neighbours are searched for in the store.
  Outcome run(const Job& job);
  /// The same with a shortlist that serves all pending sites. It is never too costly.
  Outcome run(const Job& job, const Shortlist& list);

  /// After a single site has been crowded: finds disks that hold all its neighbours, or none if it cannot.
  void bound_neighbours(std::pmr::vector<Disk>& disks);

 private:
  using Status = WorkingSet::Status;

  void load_home(const Job& job);
  void load_margin(const Job& job);
  bool is_crowded() const { return set_.capacity - diagram_.site_count() < set_.capacity / 4; }
  void write_certified(const Job& job, bool all_seen);
  void certify();
  void stall_all();
  void send(const Job& job);
  bool keep_neighbours(const Job& job);

  WorkingSet& set_;
  const Request& request_;
  const Plan& plan_;
  Emitter& emitter_;
  Frontier& frontier_ = set_.frontier;
  LocalDiagram& diagram_ = set_.diagram;
  std::pmr::vector<Status>& status_ = set_.status;
};

}  // namespace kvoronoi::tiled
