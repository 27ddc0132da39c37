// Finds the neighbours of a tile by sampling, where boxes cannot: on a ring road or along a pipeline, every
// disk passes close to all sites.
//
// A shortlist of a subtree is a set of sites that has the subtree's own and all their neighbours (see
// sieve.h). That of the root is the whole store. A division cuts a subtree into up to 64 parts, and makes a
// shortlist for each from that of the whole, after Clarkson and Shor:
//
// 1. Draw K disjoint samples from the shortlist, and triangulate each.
// 2. Each part claims the triangles that its sites are in conflict with, and those next to them.
// 3. A site goes on the list of every part that has claimed a triangle that it is in conflict with.
//
// No neighbour is missed. Neighbours a and b lie on the circle of a disk that holds fewer than K sites, and
// so none of one sample. That disk can be inflated until it touches two sites of this sample, and it is then
// covered by the disks of the two triangles between them. So a and b are each in conflict with one of those.
//
// The lists are short. For samples of r out of m sites, a triangle has O(m / r) conflicts on average, however
// the sites lie. Only a hub, which is in conflict with a good share of all triangles, would make its part
// claim too many. So it claims none, and keeps the shortlist of the whole.
#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <optional>

#include "engine/tiled/plan.h"
#include "engine/tiled/site_store.h"

namespace kvoronoi::tiled {

struct Division;

struct Shortlist {
  /// In place of a rank, for a site that is not below `top`.
  static constexpr std::uint64_t kForeign = ~std::uint64_t{0};
  /// Takes a site and its rank, and returns whether to go on.
  using Visit = std::function<bool(const Site&, std::uint64_t)>;

  /// Visits the sites of one of so many even slices of the list. False if it was stopped.
  bool for_each(StoreView& view, const Visit& visit, std::size_t slice = 0, std::size_t slices = 1) const;

  NodeIndex top;
  /// Where the other sites are: `top` is this part of this division. The root has none.
  std::shared_ptr<Division> division{};
  std::size_t part = 0;
  /// The ranks of the sites that no shorter list serves.
  std::span<const std::uint64_t> hubs{};
};

/// The divisions of one stream, which its workers share. Each is made when it is first needed, and lasts
/// while a shortlist refers to it. It is the same whoever makes it, and whenever.
class Shortlists {
 public:
  Shortlists(const Request& request, const Plan& plan, std::pmr::memory_resource* memory)
      : request_(request), plan_(plan), memory_(memory) {}

  /// The shortlists from that of the root down to that of this node, which is within Plan::listed_ranks.
  /// A new division takes as much memory as a working set, after `make_room`, and calls `poll` often.
  std::vector<Shortlist> down_to(NodeIndex node, StoreView& view, const std::function<void()>& make_room,
                                 const std::function<void()>& poll);

 private:
  const Request& request_;
  const Plan& plan_;
  std::pmr::memory_resource* memory_;
  std::mutex mutex_;
  std::shared_ptr<Division> first_;
};

}  // namespace kvoronoi::tiled
