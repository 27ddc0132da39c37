// Where points wait that do not fit in memory. As they arrive, they are dealt to up to 64 scratch files by
// the first cuts of a k-d tree, which saves the external sort as many as six passes over all of them.
//
// The first points choose the cuts. If those are not like the rest, some piles are larger, and no harm is
// done.
#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "diagram/kd_tree.h"
#include "system/scratch_file.h"

namespace kvoronoi::tiled {

class Piles {
 public:
  /// Makes as many piles as it is worth dealing so many points at a time to.
  Piles(std::size_t at_a_time, const std::filesystem::path& scratch);

  /// A power of two. The piles are the leaves of a full binary tree, in order.
  std::size_t size() const { return piles_.size(); }
  /// Reorders the points. With an axis, new cuts cross it.
  void deal(std::span<Site> sites, std::optional<Axis> axis) { deal(sites, axis, 1); }
  /// Moves points from a pile to the buffer, gives their disk space back, and returns them. None at the end.
  std::span<Site> take(std::size_t pile, std::span<Site> buffer);

 private:
  struct Pile {
    ScratchFile file;
    std::uint64_t sites = 0;
  };

  void deal(std::span<Site> sites, std::optional<Axis> axis, std::size_t node);

  std::vector<Pile> piles_;
  /// The children of node i are 2 i and 2 i + 1, and the root is 1.
  std::vector<std::optional<Cut>> cuts_;
};

}  // namespace kvoronoi::tiled
