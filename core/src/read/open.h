// Choosing the Reader for an input.
#pragma once

#include "kvoronoi/ogr/point_layer.h"

namespace kvoronoi::ogr {

std::unique_ptr<Reader> open_reader(const InputOptions& input, Context& context);

}  // namespace kvoronoi::ogr
