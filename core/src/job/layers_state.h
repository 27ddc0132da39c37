// What Layers and its FeatureStreams share.
#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "kvoronoi/ogr/layers.h"
#include "read/places.h"
#include "stages/describe.h"
#include "stages/mask.h"
#include "stages/region.h"

namespace kvoronoi::ogr {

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

  /// Reads the sites and the mask, the first time that it is called.
  Diagram& prepare();
  void prepare_mask(const std::vector<MaskPart>& parts, const Box& sites);
  /// The CRS of the result; null if it is unknown.
  const OGRSpatialReference* crs() const { return map ? &map->crs() : points.crs(); }
  /// The steps from the engine to the finished shapes.
  Line line(const Selection& selection);

  PointLayer& points;
  Context& context;
  TimedSource source;
  Options options;
  LayerOptions layer_options;

  /// These three are for geodesic distances.
  std::optional<Map> map;
  std::optional<Places> places;
  std::optional<Region> region;

  std::optional<Describer> describer;
  std::vector<Definition> definitions;
  bool multi = false;  ///< Geometries are of the Multi types.

  std::optional<Mask> mask;
  std::uint64_t mask_hash = 0;
  std::optional<Diagram> diagram;
  bool read_for_records = false;  ///< The site cache had the sites, but not their fields.
  std::uint64_t features = 0;
};

}  // namespace kvoronoi::ogr
