#include "engine/scan/pipeline.h"

#include <cmath>
#include <utility>

namespace kvoronoi::scan {
namespace {

/// A cell is big if it is left over among fewer than s' walks. So with one walk at a time none is, the first
/// and third phases fall away, and what remains for order 1 is Theorem 3.5.
bool has_big_cells(const Scanner& scanner) { return scanner.capacity() > 1; }

/// The starts of order k + 1, from the edges of order k.
class Intervals final : public HalfEdgeStream {
 public:
  Intervals(std::unique_ptr<HalfEdgeStream> edges, int order, std::pmr::memory_resource* memory)
      : edges_(std::move(edges)), starts_(order + 1, memory), memory_(memory) {}

  const HalfEdges* next() override {
    const HalfEdges* edges = edges_->next();
    if (edges == nullptr) return nullptr;
    starts_.clear();
    start_intervals(*edges, starts_, memory_);
    return &starts_;
  }

 private:
  std::unique_ptr<HalfEdgeStream> edges_;
  HalfEdges starts_;
  std::pmr::memory_resource* memory_;
};

}  // namespace

const HalfEdges* Pipeline::next() {
  if (stage_ == 0) find_big_cells_of_order_one();
  while (true) {
    const HalfEdges* edges = last_processor_ ? last_processor_->next() : nullptr;
    if (edges == nullptr) {
      if (stage_ == max_order_) return nullptr;
      begin_stage();
      continue;
    }
    if (finder_ && has_big_cells(scanner_)) {
      HalfEdges starts(stage_ + 1, scanner_.memory());
      start_intervals(*edges, starts, scanner_.memory());
      finder_->walk_from(starts);
    }
    return edges;
  }
}

void Pipeline::find_big_cells_of_order_one() {
  finder_.emplace(1, scanner_);
  if (!has_big_cells(scanner_)) return;
  const auto starts = first_half_edges(scanner_);
  while (const HalfEdges* some = starts->next()) finder_->walk_from(*some);
}

void Pipeline::begin_stage() {
  last_processor_.reset();
  big_.push_back(finder_->finish());
  finder_.reset();
  if (++stage_ < max_order_) finder_.emplace(stage_ + 1, scanner_);
  for (int order = 1; order <= stage_; ++order) {
    auto starts = order == 1
                      ? first_half_edges(scanner_)
                      : std::make_unique<Intervals>(std::move(last_processor_), order - 1, scanner_.memory());
    last_processor_ = std::make_unique<Processor>(order, std::move(starts),
                                                  big_[static_cast<std::size_t>(order - 1)], scanner_);
  }
}

// Order k has about 6 (2 k - 1) n half-edges. The hull is taken to be small.
double Pipeline::passes_expected(double sites, int max_order, const Scanner& scanner) {
  const auto capacity = static_cast<double>(scanner.capacity());
  const double phases = has_big_cells(scanner) ? 1 : 0;
  double total = 0, row = 0;
  for (int order = 1; order <= max_order; ++order) {
    const double half_edges =
        scanner.farthest() ? 4 * std::min(sites, 3 * std::log2(sites + 1)) : 6.0 * (2 * order - 1) * sites;
    const double passes =
        std::floor(half_edges / capacity) + (order == 1 ? 2 * std::ceil(sites / capacity) : 0);
    row += passes + phases;
    total += phases * passes + row;
  }
  return total;
}

}  // namespace kvoronoi::scan
