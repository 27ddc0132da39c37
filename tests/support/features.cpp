#include "support/features.h"

#include <algorithm>
#include <sstream>

namespace kvoronoi::test {
namespace {

class CountingSource final : public SiteSource {
 public:
  explicit CountingSource(std::span<const Site> sites) : source_(sites) {}
  void rewind() override {
    ++passes;
    source_.rewind();
  }
  std::size_t read(std::span<Site> buffer) override { return source_.read(buffer); }

  std::uint64_t passes = 0;

 private:
  MemorySource source_;
};

}  // namespace

Features pull(Stream stream) {
  Features features;
  while (const Batch* batch = stream.next()) {
    for (std::size_t i = 0; i < batch->size(); ++i) {
      Feature& feature = features.emplace_back(Feature{batch->order, {}, {}});
      if (batch->edges.empty()) {
        feature.points.assign(batch->ring(i).begin(), batch->ring(i).end());
      } else {
        const Edge& edge = batch->edges[i];
        feature = {batch->order, {edge.site_a, edge.site_b}, {edge.tail, edge.head}, edge.unbounded};
      }
      feature.ids.insert(feature.ids.end(), batch->sites(i).begin(), batch->sites(i).end());
    }
  }
  return features;
}

Features sorted(Features features) {
  std::sort(features.begin(), features.end());
  return features;
}

Features compute(std::span<const Site> sites, const Options& options) {
  Context context;
  MemorySource source(sites);
  return sorted(pull(Diagram(source, options, context).stream()));
}

std::string describe(const Feature& feature) {
  std::ostringstream text;
  text.precision(17);
  text << "order " << feature.order << ", sites";
  for (const SiteId id : feature.ids) text << ' ' << id;
  for (const Point p : feature.points) text << " (" << p.x << ' ' << p.y << ')';
  return text.str() + (feature.unbounded ? " unbounded" : "");
}

std::string difference(const Features& actual, const Features& expected) {
  const auto [a, e] = std::mismatch(actual.begin(), actual.end(), expected.begin(), expected.end());
  if (a == actual.end() && e == expected.end()) return {};
  return "got " + (a == actual.end() ? "nothing" : describe(*a)) + "; expected " +
         (e == expected.end() ? "nothing" : describe(*e));
}

Options edges(int max_order) {
  Options options;
  options.no_clip = true;
  options.max_order = std::max(max_order, 1);
  if (max_order == kFarthest) options.type = DiagramType::farthest;
  return options;
}

Options cells(int max_order) {
  Options options = edges(max_order);
  options.no_clip = false;
  options.geometry = Geometry::cells;
  return options;
}

Options within(std::size_t workspace, Options options, Engine engine) {
  options.workspace = workspace;
  options.engine = engine;
  return options;
}

Cost cost_of(std::span<const Site> sites, const Options& options) {
  Context context;
  CountingSource source(sites);
  Diagram diagram(source, options, context);
  for (Stream stream = diagram.stream(); stream.next() != nullptr;) {
  }
  return {context.memory()->peak_bytes(), source.passes};
}

}  // namespace kvoronoi::test
