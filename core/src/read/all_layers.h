// Several layers as one.
#pragma once

#include "kvoronoi/ogr/reader.h"

namespace kvoronoi::ogr {

/// The features are numbered from 1, and are in the CRS of the first layer. Their fields are `layer`, and
/// then those of all layers by name. Where types differ, the field is Real if all are numbers, and otherwise
/// text.
std::unique_ptr<Reader> join_layers(std::vector<std::unique_ptr<Reader>> layers);

}  // namespace kvoronoi::ogr
