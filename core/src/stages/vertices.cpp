// Every site on a vertex's circle has an edge that ends there. What is closer along such an edge, and not on
// the circle, is inside it.
#include "stages/vertices.h"

#include <algorithm>
#include <cmath>

namespace kvoronoi::ogr {
namespace {

class Vertices final : public Groups {
 public:
  using Groups::Groups;

 private:
  bool merge(Feature& vertex) override {
    std::vector<SiteId>& sites = vertex.sites;
    while (follow(end_)) {
      sites.insert(sites.end(), end_.sites.begin(), end_.sites.end());
      vertex.locations = std::min(vertex.locations, end_.locations);
      vertex.closer = std::min(vertex.closer, end_.closer);
    }
    std::ranges::sort(sites);
    sites.erase(std::unique(sites.begin(), sites.end()), sites.end());
    std::erase_if(vertex.closer, [&](SiteId id) { return std::ranges::binary_search(sites, id); });
    return true;
  }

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
  const auto by_place = [](const Feature& f, Key& key) { return key.of(f.order, f.shape.points()[0]); };
  return std::make_unique<Vertices>(std::move(ends), by_place, spill);
}

}  // namespace kvoronoi::ogr
