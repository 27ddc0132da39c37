// The layers of any dataset that GDAL opens, as Readers.
#pragma once

#include "kvoronoi/ogr/point_layer.h"

namespace kvoronoi::ogr {

/// The chosen layer, or for the layer * each that has sites.
std::vector<std::unique_ptr<Reader>> open_dataset(const InputOptions& input, Context& context);

}  // namespace kvoronoi::ogr
