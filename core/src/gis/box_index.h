// Finds the boxes that meet a box.
#pragma once

#include <cpl_conv.h>
#include <cpl_quad_tree.h>

#include <algorithm>
#include <memory>
#include <vector>

#include "kvoronoi/types.h"

namespace kvoronoi::ogr {

class BoxIndex {
 public:
  explicit BoxIndex(std::vector<Box> boxes = {}) : boxes_(std::move(boxes)) {
    for (const Box& box : boxes_) bounds_.include(box);
    const CPLRectObj all = rectangle(bounds_);
    tree_.reset(CPLQuadTreeCreate(&all, nullptr));
    CPLQuadTreeSetMaxDepth(tree_.get(), CPLQuadTreeGetAdvisedMaxDepth(static_cast<int>(boxes_.size())));
    for (Box& box : boxes_) {
      const CPLRectObj place = rectangle(box);
      if (!box.empty()) CPLQuadTreeInsertWithBounds(tree_.get(), &box, &place);
    }
  }

  const Box& operator[](std::size_t i) const { return boxes_[i]; }
  const Box& bounds() const { return bounds_; }

  /// Their numbers, ascending.
  void find(const Box& box, std::vector<std::size_t>& found) const {
    found.clear();
    const CPLRectObj place = rectangle(box);
    int count = 0;
    void** hits = CPLQuadTreeSearch(tree_.get(), &place, &count);
    for (int i = 0; i < count; ++i) found.push_back(static_cast<const Box*>(hits[i]) - boxes_.data());
    CPLFree(static_cast<void*>(hits));
    std::ranges::sort(found);
  }

 private:
  static CPLRectObj rectangle(const Box& box) { return {box.xmin, box.ymin, box.xmax, box.ymax}; }

  std::vector<Box> boxes_;
  Box bounds_;
  std::unique_ptr<CPLQuadTree, decltype(&CPLQuadTreeDestroy)> tree_{nullptr, CPLQuadTreeDestroy};
};

}  // namespace kvoronoi::ogr
