// Where the walks along cells begin.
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

/// Lemma 5.1. For each relevant half of these edges of order k, which is one whose head is new, adds the
/// first half-edge of its interval of order k + 1, untrimmed. The three sites of the head name it, so no pass
/// is needed.
void start_intervals(const HalfEdges& edges, HalfEdges& starts, std::pmr::memory_resource* memory);

}  // namespace kvoronoi::scan
