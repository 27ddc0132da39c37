// The features whose sites are all big, so that no small site can write them (see sieve.h).
#pragma once

#include "engine/tiled/emitter.h"
#include "engine/tiled/working_set.h"

namespace kvoronoi::tiled {

/// Writes the edges between a and b, of these orders: Lemma 3.4's trimming, in one pass and O(K) words.
void send_big_edges(const Site& a, const Site& b, int min_order, int max_order, bool farthest,
                    WorkingSet& set, Emitter& emitter);

/// Writes the cell of these sites, if they have one. The search starts at the node `near`. This alone may
/// exceed the capacity, because it holds a site for each side of the cell.
void send_big_cell(std::span<const Site> sites, NodeIndex near, bool farthest, WorkingSet& set,
                   Emitter& emitter);

}  // namespace kvoronoi::tiled
