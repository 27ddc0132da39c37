// Divides the sites among the parts of a diagram. Each site is in exactly one part, which writes the
// features that the site owns (see sieve.h).
#pragma once

#include <algorithm>
#include <vector>

#include "engine/tiled/site_store.h"
#include "kvoronoi/context.h"
#include "kvoronoi/options.h"

namespace kvoronoi::tiled {

/// The sites of one part: a rectangle of a k-d tree over a sample. The sample is the sites with the lowest
/// hashes, so it depends on neither the input's order nor the memory, and all parts agree on it.
class Share {
 public:
  /// Everything.
  Share() = default;
  Share(StoreView& view, Part part, Context& context);

  bool contains(Point p) const {
    return std::ranges::all_of(sides_,
                               [p](const Side& side) { return side.less(p, side.pivot) == side.below; });
  }
  bool may_meet(const Box& box) const;

 private:
  struct Side {
    Along less;
    Point pivot;
    bool below;
  };

  std::vector<Side> sides_;
};

}  // namespace kvoronoi::tiled
