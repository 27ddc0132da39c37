#include "stages/draw.h"

#include <array>

namespace kvoronoi::ogr {
namespace {

class Draw final : public Step {
 public:
  Draw(Stream stream, const Context& context) : stream_(std::move(stream)), context_(context) {}

  std::span<Feature> next() override {
    if (batch_ == nullptr || index_ == batch_->size()) {
      batch_ = stream_.next();
      index_ = 0;
      if (batch_ == nullptr) return {};
      context_.throw_if_cancelled();
    }
    const std::span features =
        std::span(features_).first(std::min(features_.size(), batch_->size() - index_));
    for (Feature& feature : features) draw(index_++, feature);
    return features;
  }

 private:
  void draw(std::size_t i, Feature& feature) const {
    const std::span<const SiteId> ids = batch_->sites(i);
    feature.order = batch_->order;
    feature.serial = batch_->first_serial + static_cast<std::int64_t>(i);
    feature.shape.clear();
    if (batch_->edges.empty()) {
      feature.sites.assign(ids.begin(), ids.end());
      feature.shape.add(Shape::Kind::shell, batch_->ring(i));
    } else {
      const Edge& edge = batch_->edges[i];
      feature.sites = {edge.site_a, edge.site_b};
      feature.closer.assign(ids.begin(), ids.end());
      feature.unbounded = edge.unbounded;
      const std::array ends{edge.tail, edge.head};
      feature.shape.add(Shape::Kind::line, batch_->path_ends.empty() ? ends : batch_->path(i));
    }
  }

  Stream stream_;
  const Context& context_;
  const Batch* batch_ = nullptr;
  std::size_t index_ = 0;
  std::array<Feature, 32> features_;
};

}  // namespace

Line draw(Stream stream, const Context& context) {
  return std::make_unique<Draw>(std::move(stream), context);
}

}  // namespace kvoronoi::ogr
