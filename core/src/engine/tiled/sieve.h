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
// docs/algorithms.md has a picture.
#pragma once

#include "engine/site_engine.h"
#include "engine/tiled/emitter.h"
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
};

class Sieve {
 public:
  Sieve(WorkingSet& set, const Request& request, Emitter& emitter)
      : set_(set), request_(request), emitter_(emitter) {}

  /// Writes the job's features and updates `pending`. False if the sites left have too many neighbours.
  bool run(const Job& job);

  /// After run() has failed on a single site: finds disks that hold all its neighbours, or none if it cannot.
  void bound_neighbours(std::pmr::vector<Disk>& disks);

 private:
  using Status = WorkingSet::Status;

  void load_margin(const Job& job);
  void write_certified(const Job& job);
  void certify();
  void send(const Job& job);
  bool keep_neighbours(const Job& job);

  WorkingSet& set_;
  const Request& request_;
  Emitter& emitter_;
  Frontier& frontier_ = set_.frontier;
  LocalDiagram& diagram_ = set_.diagram;
  std::pmr::vector<Status>& status_ = set_.status;
};

}  // namespace kvoronoi::tiled
