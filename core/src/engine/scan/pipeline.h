// Theorem 5.4. A processor (processor.h) finds the edges of one order from those of the order below, and the
// pipeline puts K of them in a row.
#pragma once

#include <deque>
#include <memory>

#include "engine/scan/processor.h"

namespace kvoronoi::scan {

/// Gives the edges of orders 1 to K, one order after another.
///
/// Stage k runs the processors of orders 1 to k from their beginning, each pulling from the one below. What
/// the last one gives is reported, and feeds the first phase of order k + 1, which the next stage needs.
class Pipeline {
 public:
  Pipeline(int max_order, Scanner& scanner) : max_order_(max_order), scanner_(scanner) {}

  /// As Processor::next().
  const HalfEdges* next();

  /// Of the orders whose first phase is over.
  const std::deque<BigCells>& big_cells() const { return big_; }

  /// About how many passes it takes for so many sites.
  static double passes_expected(double sites, int max_order, const Scanner& scanner);

 private:
  void begin_stage();

  int max_order_;
  Scanner& scanner_;
  int stage_ = 0;
  std::deque<BigCells> big_;
  std::unique_ptr<Processor> last_processor_;
  HalfEdges walks_{1, scanner_.memory()};  ///< Of the first phase of order stage_ + 1.
};

}  // namespace kvoronoi::scan
