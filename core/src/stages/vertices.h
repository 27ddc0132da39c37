// The step that makes the diagram's vertices of the ends of its edges, each once.
#pragma once

#include "stages/sort.h"

namespace kvoronoi::ogr {

/// Those outside the extent are left out.
Line find_vertices(Line edges, const std::optional<Box>& extent, const Spill& spill);

}  // namespace kvoronoi::ogr
