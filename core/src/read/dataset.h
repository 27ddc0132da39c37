// A layer of any dataset that GDAL opens, as a Reader.
#pragma once

#include "kvoronoi/ogr/point_layer.h"

namespace kvoronoi::ogr {

std::unique_ptr<Reader> open_dataset(const InputOptions& input, Context& context);

}  // namespace kvoronoi::ogr
