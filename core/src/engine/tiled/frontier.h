// The search outwards from one subtree of the store, called home. A leaf is seen once it has been loaded or
// shown not to matter. The frontier knows which leaves are unseen, and chooses those to load next.
#pragma once

#include <array>
#include <compare>
#include <limits>
#include <memory_resource>
#include <optional>
#include <span>
#include <vector>

#include "engine/tiled/site_store.h"
#include "geometry/disk.h"

namespace kvoronoi::tiled {

/// Hands out the leaves around home, nearest first and each at most once.
///
/// A round is begin_round(), then want() for every disk in which an unseen site would matter, then take(). A
/// leaf that no disk wants is passed over and counts as seen, because more sites only ever shrink the disks.
/// So one distance from home records what has been seen. The exception is a few scouted leaves, which are
/// fetched out of turn because they lie deep inside a disk.
class Frontier {
 public:
  Frontier(StoreView& view, std::pmr::memory_resource* memory);

  /// The search may visit so many nodes.
  void start(NodeIndex home, std::int64_t patience = std::numeric_limits<std::int64_t>::max() / 2);
  /// Takes the cost of other work from the patience.
  void charge(std::int64_t nodes) { patience_ -= nodes; }
  /// Once the patience has run out, probe() says yes at once, and nothing more can be taken.
  bool gave_up() const { return patience_ < 0; }

  /// Whether nothing unseen matters any more.
  bool exhausted() const { return passed_.distance == kInfinity.x && passed_.leaf == kNoLeaf; }
  /// No unseen site lies strictly inside this box.
  Box seen_box() const;
  /// Searches the unseen leaves for one that may meet the disk. False is certain: no unseen site is in it.
  bool probe(const Disk& disk);

  /// Starts a round that will take about this many sites at most.
  void begin_round(std::size_t sites);
  void want(const Disk& disk);
  void want_all();
  /// Appends the sites of the nearest wanted leaves, at most `room` of them. A full leaf must fit.
  void take(std::size_t room, std::pmr::vector<Site>& sites);

  /// Appends at least `count` sites, or as many as there are, from either side of home by rank. For sites on
  /// one line, those are all that matter.
  void take_along_line(std::size_t count, std::pmr::vector<Site>& sites);

 private:
  static constexpr NodeIndex kNoLeaf = ~NodeIndex{0};

  /// The order in which leaves are handed out.
  struct Key {
    double distance;
    NodeIndex leaf;

    friend auto operator<=>(const Key&, const Key&) = default;
  };

  struct Subtree {
    NodeIndex index;
    KdNode node;

    NodeIndex first_leaf() const { return index + 1 - node.subtree_size; }
  };

  double nearest(const Box& box) const;
  bool is_seen(NodeIndex index, const KdNode& node) const;
  bool probe_below(const Disk& disk, NodeIndex top, std::uint64_t size);
  bool collect(const Subtree& subtree, std::span<const Disk> disks, bool all);
  std::array<Subtree, 2> children(const Subtree& subtree);
  void flush();
  void keep_nearest();
  void scout(const Disk& disk);

  StoreView& view_;
  NodeIndex home_index_ = 0;
  KdNode home_{};
  std::int64_t patience_ = 0;
  /// Subtrees that hold every unseen leaf. At first they are the siblings of home and of its ancestors.
  std::pmr::vector<Subtree> outside_;
  /// The leaf that probe() found last, which is likely to meet the next disk too.
  std::optional<Envelope> last_hit_;
  /// The seen leaves are those up to this one, and the scouted ones.
  Key passed_{};
  std::pmr::vector<NodeIndex> scouted_;

  // The rest belongs to the current round.
  std::size_t leaves_wanted_ = 0;
  /// Leaves beyond this one are left to later rounds.
  Key horizon_{};
  std::pmr::vector<Key> found_;
  /// A cache of subtrees that collect() has settled. Large disks overlap, and would search them many times.
  std::array<NodeIndex, 251> settled_{};
  std::pmr::vector<Disk> disks_;        ///< Wanted, but not yet searched for.
  std::pmr::vector<NodeIndex> scouts_;  ///< Leaves to be fetched out of turn.
  std::size_t disks_seen_ = 0;
};

}  // namespace kvoronoi::tiled
