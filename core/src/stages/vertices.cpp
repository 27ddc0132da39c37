// Every site on a vertex's circle has an edge that ends there. What is closer along such an edge, and not on
// the circle, is inside it.
#include "stages/vertices.h"

#include <algorithm>
#include <cmath>

namespace kvoronoi::ogr {
namespace {

class Vertices final : public Step {
 public:
  Vertices(Line ends, const Spill& spill)
      : groups_(
            std::move(ends), [](const Feature& f, Key& key) { return key.of(f.order, f.shape.points()[0]); },
            spill) {}

  std::span<Feature> next() override {
    if (!groups_.start(vertex_)) return {};
    std::vector<SiteId>& sites = vertex_.sites;
    while (groups_.follow(end_)) {
      sites.insert(sites.end(), end_.sites.begin(), end_.sites.end());
      vertex_.locations = std::min(vertex_.locations, end_.locations);
      vertex_.closer = std::min(vertex_.closer, end_.closer);
    }
    std::ranges::sort(sites);
    sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
    std::erase_if(vertex_.closer, [&](SiteId id) { return std::ranges::binary_search(sites, id); });
    return {&vertex_, 1};
  }

 private:
  Groups groups_;
  Feature vertex_;
  Feature end_;
};

}  // namespace

Line find_vertices(Line edges, const std::optional<Box>& extent, const Spill& spill) {
  Line ends = expand_each(std::move(edges), [extent](const Feature& edge, Outbox& outbox) {
    for (const Point end : edge.shape.points()) {
      if (!std::isfinite(end.x) || (extent && !extent->contains(end))) continue;
      Shape& shape = outbox.add(edge).shape;
      shape.clear();
      shape.add(Shape::Kind::point, {&end, 1});
    }
  });
  return std::make_unique<Vertices>(std::move(ends), spill);
}

}  // namespace kvoronoi::ogr
