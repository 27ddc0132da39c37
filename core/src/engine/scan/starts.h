// The starts: the first half-edge of each walk. For order 1 and farthest, one walk goes round a whole cell.
// For a higher order, a walk covers an interval: the part of a boundary from one old vertex to the next.
#pragma once

#include "engine/scan/slabs.h"

namespace kvoronoi::scan {

/// Makes `starts` one untrimmed half-edge of each cell of the next slab, of order 1 or of the farthest
/// diagram. That takes two passes. False after the last slab.
bool start_cells(Slabs& slabs, Scanner& scanner, HalfEdges& starts);

/// Lemma 5.1. A half-edge of order k is relevant if its head is new. That vertex is old in order k + 1, and
/// an interval begins there. Makes `starts` the first half-edge of each such interval, untrimmed, without a
/// pass.
void start_intervals(const HalfEdges& edges, HalfEdges& starts, std::pmr::memory_resource* memory);

}  // namespace kvoronoi::scan
