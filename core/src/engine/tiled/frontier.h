// Which leaves of the store a tile has seen, and which it should see next.
#pragma once

#include <array>
#include <compare>
#include <memory_resource>
#include <optional>
#include <span>
#include <vector>

#include "engine/tiled/site_store.h"
#include "geometry/disk.h"

namespace kvoronoi::tiled {

/// Hands out the leaves around a home subtree, nearest first and each at most once.
///
/// A round is search(), then want() for every disk in which an unseen site would matter, then take(). A leaf
/// that no disk wants is passed over for good: seeing more sites only ever shrinks the disks. So all that
/// must be remembered is how far from home the rounds have come.
class Frontier {
 public:
  Frontier(StoreView& view, std::pmr::memory_resource* memory);

  void start(NodeIndex home);

  /// Whether nothing unseen matters any more.
  bool exhausted() const { return passed_.distance == kInfinity.x && passed_.leaf == kNoLeaf; }
  /// No unseen site lies strictly inside this box.
  Box seen_box() const;
  /// Whether an unseen site may lie in the disk.
  bool exposes(const Disk& disk);

  /// Starts a round that will take about this many sites at most.
  void search(std::size_t sites);
  void want(const Disk& disk);
  void want_all();
  /// Appends the sites of the nearest wanted leaves, at most `room` of them, which is at least a full leaf.
  void take(std::size_t room, std::pmr::vector<Site>& sites);

  /// Appends at least `count` sites, or as many as there are, from either side of home by rank. For sites on
  /// one line, those are all that matter.
  void take_along_line(std::size_t count, std::pmr::vector<Site>& sites);

 private:
  static constexpr NodeIndex kNoLeaf = ~NodeIndex{0};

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

  /// A disk that nearly runs through all sites takes a search of the whole tree to clear. Once such searches
  /// have cost as much as sieving every site would, every disk counts as exposed and every leaf as wanted.
  bool gave_up() const { return patience_ < 0; }
  double nearest(const Box& box) const;
  bool is_seen(NodeIndex index, const KdNode& node) const;
  bool exposes_below(const Disk& disk, NodeIndex top, std::uint64_t size);
  bool collect(const Subtree& subtree, std::span<const Disk> disks, bool all);
  std::array<Subtree, 2> children(const Subtree& subtree);
  void flush();
  void keep_nearest();
  void scout(const Disk& disk);
  std::optional<Envelope> without_scouted(const Subtree& subtree);
  std::size_t load(NodeIndex leaf, std::pmr::vector<Site>& sites);

  StoreView& view_;
  NodeIndex home_index_ = 0;
  KdNode home_{};
  /// How many more nodes the searches may visit.
  std::int64_t patience_ = 0;
  /// Subtrees with all that is unseen. At first they are the siblings of home and of its ancestors.
  std::pmr::vector<Subtree> outside_;
  /// The leaf that exposed the last disk, and is likely to expose the next.
  std::optional<Envelope> last_exposer_;
  /// Every leaf up to this one is seen or passed over, and so are those that scouts have fetched.
  Key passed_{};
  std::pmr::vector<NodeIndex> scouted_;

  std::size_t leaves_wanted_ = 0;
  /// Leaves beyond this one are left to later rounds.
  Key horizon_{};
  std::pmr::vector<Key> found_;
  /// Some of the subtrees that this round has settled. Large disks overlap, and would collect them many
  /// times.
  std::array<NodeIndex, 251> settled_{};
  std::pmr::vector<Disk> disks_;
  std::pmr::vector<NodeIndex> scouts_;
  std::size_t disks_seen_ = 0;
};

}  // namespace kvoronoi::tiled
