// Bounds the sites whose features can meet a window, so that the other tiles can be skipped.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/tiled/site_store.h"

namespace kvoronoi::tiled {

/// A box that holds every site that is among the `order` nearest of some point of the window. Take any
/// subtree with that many sites: a point's nearest sites are no farther than that subtree's farthest corner.
inline Box reach_of_window(StoreView& view, const Box& window, int order) {
  const auto farthest_distance = [&](const Box& box) {
    return std::hypot(std::max(box.xmax - window.xmin, window.xmax - box.xmin),
                      std::max(box.ymax - window.ymin, window.ymax - box.ymin));
  };
  const Point centre{window.xmin / 2 + window.xmax / 2, window.ymin / 2 + window.ymax / 2};
  const auto gap = [&](NodeIndex index) {
    const Box box = view.node(index).box;
    return std::max({box.xmin - centre.x, centre.x - box.xmax, box.ymin - centre.y, centre.y - box.ymax});
  };
  // Every leaf has a site, and a tree of 2 k - 1 nodes has k leaves.
  NodeIndex index = view.root();
  while (!view.node(index).is_leaf()) {
    const NodeIndex nearer = std::ranges::min(view.children(index), {}, gap);
    if (view.node(nearer).subtree_size + 1 < 2 * static_cast<std::uint64_t>(order)) break;
    index = nearer;
  }
  // Bound: the differences cost u, hypot() 2 u, and the product and sums 3 u of the 1e-9. Rounding the box's
  // sides is monotone. So the box is right for exact features. The rest of the slack is for features that
  // meet the window only once they are rounded: it covers corners up to 1000 `size` from the origin.
  const double size =
      std::max({std::abs(window.xmin), std::abs(window.xmax), std::abs(window.ymin), std::abs(window.ymax)});
  const double reach = farthest_distance(view.node(index).box) * (1 + 1e-9) + size * 1e-12 + kUnderflow;
  return {window.xmin - reach, window.ymin - reach, window.xmax + reach, window.ymax + reach};
}

}  // namespace kvoronoi::tiled
