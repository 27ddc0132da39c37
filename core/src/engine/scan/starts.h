// The starts: the first half-edge of each walk. For order 1 and farthest, one walk goes round a whole cell.
// For a higher order, a walk covers an interval: the part of a boundary from one old vertex to the next.
#pragma once

#include <memory>

#include "engine/scan/scanner.h"

namespace kvoronoi::scan {

/// Half-edges in buffers of O(s').
class HalfEdgeStream {
 public:
  virtual ~HalfEdgeStream() = default;
  /// Valid until the next call, and possibly empty; null at the end.
  virtual const HalfEdges* next() = 0;
};

/// One untrimmed half-edge of each cell of order 1 or of the farthest diagram, at two passes for s' sites.
std::unique_ptr<HalfEdgeStream> first_half_edges(Scanner& scanner);

/// Lemma 5.1. A half-edge of order k is relevant if its head is new. That vertex is old in order k + 1, and
/// an interval begins there. Adds the first half-edge of each such interval, untrimmed, without a pass.
void start_intervals(const HalfEdges& edges, HalfEdges& starts, std::pmr::memory_resource* memory);

}  // namespace kvoronoi::scan
