// The heart of the tiled engine: the true features of some sites, from diagrams of few others.
//
// Call b a neighbour of a if some disk with both on its rim holds fewer than K other sites. Two facts follow.
// A neighbour among all sites is one in every subset that has both. And any subset with all of a's neighbours
// has a's true edges and cells, of every order up to K. So the sites can be passed through a local diagram
// batch by batch, as in the paper's Lemma 4.1, keeping only the neighbours.
//
// Nearly all batches are skipped. A site that would change a's features lies in the disk of one of a's
// vertices; when no unseen leaf meets those disks, a is certified. With a margin around the tile, the first
// diagram certifies almost every site.
#pragma once

#include <cstdint>
#include <span>

#include "diagram/local_diagram.h"
#include "engine/site_engine.h"
#include "engine/tiled/emitter.h"
#include "engine/tiled/frontier.h"
#include "engine/tiled/plan.h"

namespace kvoronoi::tiled {

/// A feature is owned by the first of its sites in (x, y) order: of an edge's two, or of a cell's k. A site
/// whose neighbours outgrow the workspace is big, and passes its features on to their second site, as a guest
/// of that one's tile; and so on, if that is big as well.
struct Job {
  NodeIndex home;
  /// The job answers for the sites of home in this range of ranks.
  std::uint64_t begin;
  std::uint64_t end;
  /// In (x, y) order. The job owns the features that begin with these and go on with one of its sites.
  std::span<const Site> guests;
  /// For each rank from `begin`, the lowest order that is still to be written, or kDone.
  std::span<std::uint16_t> pending;
};
inline constexpr std::uint16_t kDone = 0xffff;

class Sieve {
 public:
  Sieve(StoreView& view, const Request& request, const Plan& plan, Emitter& emitter, const Channel& channel,
        std::pmr::memory_resource* memory);

  /// Writes the job's features, and notes that in `pending`. False if what is left has too many neighbours.
  bool run(const Job& job);

  /// Disks that hold all the neighbours of the one site that run() has just failed on. Empty if unknown.
  void bound_neighbours(std::pmr::vector<Disk>& disks);

  /// Writes the edges between two big sites: Lemma 3.4's trimming, in one pass and O(K) words.
  void run_pair(const Site& a, const Site& b, int min_order);

  /// Writes the cell of these big sites, if they have one. This alone needs memory for all its corners.
  void run_cell(std::span<const Site> sites, NodeIndex near);

 private:
  /// What the job knows of a site in the local diagram.
  struct Status {
    /// The site's place in Job::pending, if it is the job's and has orders left.
    std::uint32_t slot = 0;
    /// It is still to be written from this order on.
    std::uint16_t pending = kDone;
    bool stalled = false;
    bool kept = false;
  };

  void load_home(NodeIndex home, std::span<const Site> guests);
  void admit(std::size_t room, std::span<const Site> guests);
  void drop_copies_of(std::span<const Site> guests, std::size_t from);
  void load_margin(const Job& job);
  void write_certified(const Job& job);
  void certify();
  void send(const Job& job);
  bool keep_neighbours(const Job& job);
  void compact();
  Disk disk(Vertex v, Disk::Line line = Disk::Line::included) const;
  Disk::Line lines_that_matter() const;

  StoreView& view_;
  const Request& request_;
  const Plan& plan_;
  Emitter& emitter_;
  const Channel& channel_;
  Frontier frontier_;
  LocalDiagram diagram_;
  std::pmr::vector<Status> status_;
};

}  // namespace kvoronoi::tiled
