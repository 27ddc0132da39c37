// The nearest cell of one big site, such as the hub of a wheel, in little more memory than its polygon takes.
//
// It needs no mesh. Sorted by their directions from the hub, the neighbours are what is left by Graham's
// scan, with the circle test in place of the test for a left turn.
#pragma once

#include "engine/tiled/emitter.h"
#include "engine/tiled/working_set.h"

namespace kvoronoi::tiled {

/// Writes the cell, searching from the node `near`. False, with nothing written, on the globe if the cell
/// holds the pole of projection.
bool send_hub_cell(const Site& hub, NodeIndex near, const std::filesystem::path& scratch, WorkingSet& set,
                   Emitter& emitter);

}  // namespace kvoronoi::tiled
