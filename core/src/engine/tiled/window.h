// Which sites matter to a window on the diagram.
#pragma once

#include <algorithm>
#include <cmath>

#include "engine/tiled/site_store.h"

namespace kvoronoi::tiled {

/// A box with every site that is among the `order` nearest of some point of the window.
/// Any `order` sites bound the distance from the window to its nearest ones; sites near it bound it well.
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
  // The slack covers the rounding of this sum, and of the features' own coordinates.
  const double size =
      std::max({std::abs(window.xmin), std::abs(window.xmax), std::abs(window.ymin), std::abs(window.ymax)});
  const double reach = farthest_distance(view.node(index).box) * (1 + 1e-9) + size * 1e-12 + 1e-300;
  return {window.xmin - reach, window.ymin - reach, window.xmax + reach, window.ymax + reach};
}

}  // namespace kvoronoi::tiled
