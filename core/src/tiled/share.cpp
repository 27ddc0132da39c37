#include "tiled/share.h"

#include <algorithm>
#include <cmath>

#include "hashing.h"

namespace kvoronoi::tiled {

Share::Share(StoreView& view, Part part, Context& context) {
  if (part.count == 1) return;
  const auto wanted = static_cast<std::size_t>(std::clamp(256 * part.count, 8192, 65536));
  const auto by_hash = [](Point a, Point b) { return hash(a) != hash(b) ? hash(a) < hash(b) : a < b; };
  std::pmr::vector<Point> heap(context.memory());
  heap.reserve(std::min<std::uint64_t>(wanted, view.store().contents.ranks) + 1);
  view.for_each_site(view.root(), [&](std::uint64_t, const Site& site) {
    if (heap.size() == wanted && !by_hash(site.point, heap.front())) return;
    context.throw_if_cancelled();
    heap.push_back(site.point);
    std::ranges::push_heap(heap, by_hash);
    if (heap.size() <= wanted) return;
    std::ranges::pop_heap(heap, by_hash);
    heap.pop_back();
  });

  std::span sample(heap);
  for (auto [index, count] = part; count > 1;) {
    Box box;
    for (const Point p : sample) box.include(p);
    const Along less{longer_axis(box)};
    const int parts_below = count / 2;
    const std::size_t cut =
        sample.size() * static_cast<std::size_t>(parts_below) / static_cast<std::size_t>(count);
    std::ranges::sort(sample, less);
    const bool below = index <= parts_below;
    sides_.push_back({less, sample.empty() ? Point{} : sample[cut], below});
    sample = below ? sample.first(cut) : sample.subspan(cut);
    index -= below ? 0 : parts_below;
    count = below ? parts_below : count - parts_below;
  }
}

bool Share::may_meet(const Box& box) const {
  return std::ranges::all_of(sides_, [&](const Side& side) {
    return side.below ? side.less({box.xmin, box.ymin}, side.pivot)
                      : !side.less({box.xmax, box.ymax}, side.pivot);
  });
}

// Any `order` sites bound the distance from the window to its nearest ones; sites near it bound it well.
Box reach_of_window(StoreView& view, const Box& window, int order) {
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
