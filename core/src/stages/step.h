// The features on their way from the engine to the writer, and the steps that they go through.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "gis/shape.h"

namespace kvoronoi::ogr {

struct Feature {
  std::int64_t order = 0;   ///< As Batch::order.
  std::int64_t serial = 0;  ///< See Batch::first_serial.
  /// The two sites of an edge, or those that define a cell.
  std::vector<SiteId> sites;
  /// The sites that are strictly closer than an edge's own.
  std::vector<SiteId> closer;
  bool unbounded = false;
  Shape shape;
};

/// A step pulls batches from the one before it, and may change them in place. Batches are short, and their
/// features are reused, so a line of steps holds little memory and rarely allocates.
class Step {
 public:
  virtual ~Step() = default;

  /// The next features, which are valid until the next call. None means the end.
  virtual std::span<Feature> next() = 0;
};

/// A step, which owns all those before it.
using Line = std::unique_ptr<Step>;

/// A step that treats each feature by itself: change(feature) returns whether to keep it.
template <class Change>
Line each_feature(Line before, Change change) {
  struct Each final : Step {
    Each(Line line, Change how) : before(std::move(line)), change(std::move(how)) {}

    std::span<Feature> next() override {
      for (std::span<Feature> batch; !(batch = before->next()).empty();) {
        std::size_t kept = 0;
        for (Feature& feature : batch) {
          if (change(feature) && &batch[kept++] != &feature) std::swap(batch[kept - 1], feature);
        }
        if (kept > 0) return batch.first(kept);
      }
      return {};
    }

    Line before;
    Change change;
  };
  return std::make_unique<Each>(std::move(before), std::move(change));
}

}  // namespace kvoronoi::ogr
