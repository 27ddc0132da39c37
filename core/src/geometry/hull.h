// Convex hulls of points that fit in memory.
#pragma once

#include <algorithm>
#include <memory_resource>
#include <span>
#include <vector>

#include "geometry/predicates.h"

namespace kvoronoi {

/// Puts the corners of the hull of `items` in `hull`, counter-clockwise from the first in (x, y) order, by
/// Andrew's monotone chains. Points within a side are no corners. The items are distinct, and get sorted.
template <class Item, class PointOf>
void convex_hull(std::span<Item> items, std::pmr::vector<Item>& hull, PointOf point_of) {
  std::ranges::sort(items, precedes, point_of);
  hull.clear();
  const auto add_chain = [&](auto first, auto last) {
    const std::size_t start = hull.size();
    for (; first != last; ++first) {
      while (hull.size() >= start + 2 &&
             orientation(point_of(hull[hull.size() - 2]), point_of(hull.back()), point_of(*first)) <= 0) {
        hull.pop_back();
      }
      hull.push_back(*first);
    }
  };
  add_chain(items.begin(), items.end());
  if (items.size() < 2) return;
  hull.pop_back();
  add_chain(items.rbegin(), items.rend());
  hull.pop_back();
}

}  // namespace kvoronoi
