// Sorts sites into a k-d tree. It splits near medians, so it stays balanced however the sites lie. A site's
// rank is its place in the sorted array, and a leaf is a run of at most kMaxLeafSites ranks.
#pragma once

#include <cstdint>
#include <memory_resource>
#include <optional>
#include <span>
#include <vector>

#include "base/id_sample.h"
#include "geometry/envelope.h"
#include "kvoronoi/types.h"

namespace kvoronoi {

enum class Axis { x, y };

/// The order of points along an axis, with ties settled along the other.
struct Along {
  Axis axis;

  bool operator()(Point a, Point b) const {
    return axis == Axis::x ? a < b : Point{a.y, a.x} < Point{b.y, b.x};
  }
};

inline Axis longer_axis(const Box& box) {
  return box.xmax - box.xmin >= box.ymax - box.ymin ? Axis::x : Axis::y;
}

/// Nodes are stored in post-order: the first child's subtree, the second child's subtree, then the node. The
/// boxes of two disjoint subtrees may touch, but never overlap.
struct KdNode : Envelope {
  /// Its range of ranks. Each rank of a leaf is a site, but merging leaves unused ranks between leaves.
  std::uint64_t begin;
  std::uint64_t end;
  std::uint64_t subtree_size;  ///< In nodes, with this one.

  bool is_leaf() const { return subtree_size == 1; }
  std::uint64_t ranks() const { return end - begin; }
  bool is_tile(std::uint64_t most_ranks) const { return is_leaf() || ranks() <= most_ranks; }

  static KdNode parent(const KdNode& first, const KdNode& second);
};

inline constexpr std::size_t kMaxLeafSites = 24;

/// A line across an axis.
struct Cut {
  /// Near the median of one site or more. Without an axis, it crosses the longer side of their box.
  static Cut through(std::span<const Site> sites, std::optional<Axis> axis);
  /// Moves the sites that are below the line to the front, and returns how many they are.
  std::size_t partition(std::span<Site> sites) const;

  Axis axis;
  double at;
};

/// Reorders sites, merges coincident ones, and appends their tree to `nodes`.
class KdSorter {
 public:
  /// With an axis, every split is along it, which leaves collinear sites in their order along their line.
  KdSorter(std::pmr::vector<KdNode>& nodes, std::optional<Axis> axis) : nodes_(nodes), axis_(axis) {}

  /// About how many nodes so many sites make.
  static std::size_t nodes_expected(std::size_t sites) { return sites / 6 + 1; }

  /// The result does not depend on the number of threads. There is at least one site.
  void sort(std::span<Site> sites, std::uint64_t first_rank, int threads = 1);

  /// The ids of the points that were merged into another.
  IdSample duplicates;

 private:
  void make_leaf(std::span<Site> sites, std::uint64_t first_rank);

  std::pmr::vector<KdNode>& nodes_;
  std::optional<Axis> axis_;
};

/// Sorts the sites from `first` on into spatial order, and removes those that coincide with one of lower id.
void sort_and_merge(std::pmr::vector<Site>& sites, std::size_t first, std::pmr::vector<KdNode>& scratch);

}  // namespace kvoronoi
