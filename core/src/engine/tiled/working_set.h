// The sites that one worker has in memory, and the means to load more of them and to drop some.
#pragma once

#include "diagram/local_diagram.h"
#include "engine/tiled/frontier.h"

namespace kvoronoi::tiled {

/// In place of an order: there is nothing left to write for this site.
inline constexpr std::uint16_t kDone = 0xffff;

/// `diagram.sites` begins with the site at infinity and the guests (see sieve.h), and `status` runs parallel
/// to it. One set serves all of a worker's tasks in turn, so that they share their memory.
struct WorkingSet {
  struct Status {
    std::uint32_t slot = 0;         ///< The site's place in Job::pending, unless it is done.
    std::uint16_t pending = kDone;  ///< The lowest order that is still to be written.
    bool stalled = false;           ///< An unseen site may change that order, so it must wait a round.
    bool kept = false;
  };

  WorkingSet(StoreView& store, std::size_t most_sites, const Sphere* sphere,
             std::pmr::memory_resource* memory)
      : view(store),
        capacity(most_sites),
        frontier(store, memory),
        diagram(memory, sphere),
        status(memory),
        doubtful(memory) {}

  /// Starts again with the guests alone, which are in (x, y) order. The caller loads the sites of home.
  void start(std::span<const Site> guests);
  /// Gives back the memory of the sites, which something else is to use. start() comes next.
  void release();
  /// Ends a round of the frontier, and loads at most `room` of the sites that it has found.
  void admit(std::size_t room, std::span<const Site> guests);
  /// Removes the guests from the newly loaded sites, which begin at `from`, and gives the others a status.
  void drop_copies_of(std::span<const Site> guests, std::size_t from);
  /// Drops the sites that are not `kept`, and clears both flags of the others. The diagram must be rebuilt.
  void compact();
  Disk disk(Vertex v, Disk::Line line = Disk::Line::included) const;

  StoreView& view;
  std::size_t capacity;
  Frontier frontier;
  LocalDiagram diagram;
  std::pmr::vector<Status> status;
  /// The vertices whose disks reach beyond the box of the sites that have been seen.
  std::pmr::vector<Vertex> doubtful;
};

}  // namespace kvoronoi::tiled
