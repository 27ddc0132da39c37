// What Layers and its FeatureStreams share.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "gis/fields.h"
#include "kvoronoi/ogr/layers.h"
#include "stages/mask.h"

namespace kvoronoi::ogr {

/// Where the fields are, in the layers of edges and of cells.
enum EdgeField { kOrder, kSiteA, kSiteB, kCloser, kUnbounded };
enum CellField { kSites = 1, kFirstAttribute };

/// Another source, with a stopwatch.
class TimedSource final : public SiteSource {
 public:
  explicit TimedSource(SiteSource& source) : source_(source) {}

  void rewind() override { source_.rewind(); }
  std::size_t read(std::span<Site> buffer) override {
    const auto start = std::chrono::steady_clock::now();
    const std::size_t count = source_.read(buffer);
    spent_ += std::chrono::steady_clock::now() - start;
    return count;
  }
  std::optional<std::uint64_t> size_hint() override { return source_.size_hint(); }

  double seconds() const { return spent_.count(); }

 private:
  SiteSource& source_;
  std::chrono::duration<double> spent_{};
};

struct Layers::State {
  State(PointLayer& layer, Context& run) : points(layer), context(run), source(layer) {}

  PointLayer& points;
  Context& context;
  TimedSource source;
  Options options;
  Clip clip;

  int id_field = -1;   ///< Its index among the points' fields, if there is one.
  int attributes = 0;  ///< How many fields are copied: all or none.
  std::vector<Definition> definitions;

  std::optional<Mask> mask;
  std::uint64_t mask_hash = 0;
  std::optional<Diagram> diagram;
  bool read_for_records = false;  ///< The site cache had the sites, but not their fields.
  std::uint64_t features = 0;
  bool warned_of_separator = false;
};

}  // namespace kvoronoi::ogr
