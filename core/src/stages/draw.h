// The first step: the engine's edges and cells as features.
#pragma once

#include "kvoronoi/diagram.h"
#include "stages/step.h"

namespace kvoronoi::ogr {

Line draw(Stream stream, const Context& context);

}  // namespace kvoronoi::ogr
