#include "engine/scan/pipeline.h"

#include <cmath>
#include <utility>

namespace kvoronoi::scan {
namespace {

/// A cell is big if it is left over among fewer than s' walks. So with one walk at a time none is, the first
/// and third phases fall away, and what remains for order 1 is Theorem 3.5.
bool has_big_cells(const Scanner& scanner) { return scanner.capacity() > 1; }

}  // namespace

const HalfEdges* Pipeline::next() {
  if (stage_ == 0 && has_big_cells(scanner_)) {
    HalfEdges starts(1, scanner_.memory());
    for (Slabs slabs(scanner_); start_cells(slabs, scanner_, starts);)
      find_big_cells(starts, walks_, scanner_);
  }
  const HalfEdges* edges = last_processor_ ? last_processor_->next() : nullptr;
  for (; edges == nullptr && stage_ < max_order_; edges = last_processor_->next()) begin_stage();
  if (edges != nullptr && stage_ < max_order_ && has_big_cells(scanner_)) {
    HalfEdges starts(stage_ + 1, scanner_.memory());
    start_intervals(*edges, starts, scanner_.memory());
    find_big_cells(starts, walks_, scanner_);
  }
  return edges;
}

void Pipeline::begin_stage() {
  ++stage_;
  last_processor_.reset();
  big_.emplace_back(walks_, scanner_.memory());
  walks_ = HalfEdges(stage_ + 1, scanner_.memory());
  for (int order = 1; order <= stage_; ++order) {
    last_processor_ = std::make_unique<Processor>(order, std::move(last_processor_),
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
