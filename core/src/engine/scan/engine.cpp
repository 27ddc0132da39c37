// The scan engine: the paper's algorithm in the paper's model. It re-reads the source, and writes no file.
#include <algorithm>
#include <cmath>
#include <string>

#include "engine/scan/pipeline.h"
#include "engine/scan/slabs.h"
#include "engine/site_engine.h"
#include "geometry/rounding.h"

namespace kvoronoi::scan {
namespace {

/// s' = s / K^2, kept to what the indices of a local diagram can address.
std::size_t capacity_for(const Options& options) {
  constexpr std::size_t kMostWorkspace = std::size_t{1} << 25;
  const auto order = static_cast<std::size_t>(options.max_order);
  return std::min(budget(options).workspace, kMostWorkspace) / (order * order);
}

class ScanProducer final : public Producer {
 public:
  ScanProducer(const Request& request, Scanner& scanner, Context& context)
      : min_order_(request.min_order),
        context_(context),
        pipeline_(request.max_order, scanner),
        writer_(request.frame, std::min<std::size_t>(32 * scanner.capacity(), 128 << 10), scanner.memory()) {
    scanner.expect_passes(
        Stage::computing,
        Pipeline::passes_expected(static_cast<double>(request.frame.sites), request.max_order, scanner));
  }

  const Batch* next() override {
    while (true) {
      while (edges_ == nullptr || written_ == edges_->size() || edges_->order() < min_order_) {
        edges_ = pipeline_.next();
        written_ = 0;
        if (edges_ != nullptr) continue;
        context_.progress(Stage::computing, 1);
        return nullptr;
      }
      writer_.start(edges_->order());
      while (written_ < edges_->size() && !writer_.full()) write(written_++);
      if (const Batch& batch = writer_.finish(serial_); batch.size() > 0) return &batch;
    }
  }

 private:
  void write(std::size_t i) {
    const Trace& edge = (*edges_)[i];
    const auto end = [&](const Bound& bound) {
      return End{bound.site.point, circumcentre(edge.inner.point, edge.outer.point, bound.site.point)};
    };
    if (!writer_.add_edge(edge.inner, edge.outer, end(edge.tail), end(edge.head))) return;
    std::ranges::transform(edges_->closer(i), writer_.last_ids().begin(), &Site::id);
    std::ranges::sort(writer_.last_ids());
  }

  int min_order_;
  Context& context_;
  Pipeline pipeline_;
  BatchWriter writer_;
  const HalfEdges* edges_ = nullptr;
  std::size_t written_ = 0;
  std::int64_t serial_ = 1;
};

class ScanEngine final : public SiteEngine {
 public:
  ScanEngine(SiteSource& source, const Options& options, Context& context)
      : context_(context), scanner_(source, options, capacity_for(options), context) {
    census_ = take_census(scanner_, [&](std::uint64_t count) {
      const auto points = static_cast<double>(count);
      const double counting = std::ceil(points / static_cast<double>(scanner_.capacity()));
      const int orders = static_cast<int>(std::min<double>(options.max_order, points - 1));
      const double passes = counting + Pipeline::passes_expected(points, orders, scanner_);
      context.note("Expect about " + std::to_string(std::llround(std::max(1.0, passes))) +
                   " passes over the " + std::to_string(count) +
                   " points. Twice the workspace takes half as many.");
      scanner_.expect_passes(Stage::reading, counting);
    });
  }

  const Census& census() const override { return census_; }
  std::uint64_t input_passes() const override { return scanner_.reader().passes(); }
  std::unique_ptr<Producer> produce(const Request& request) override {
    return std::make_unique<ScanProducer>(request, scanner_, context_);
  }

 private:
  Context& context_;
  Scanner scanner_;
  Census census_;
};

}  // namespace
}  // namespace kvoronoi::scan

namespace kvoronoi {

std::unique_ptr<SiteEngine> make_scan_engine(SiteSource& source, const Options& options, Context& context) {
  return std::make_unique<scan::ScanEngine>(source, options, context);
}

}  // namespace kvoronoi
