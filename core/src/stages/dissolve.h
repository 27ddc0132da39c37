// The step that merges polygons. Neighbours share their sides bit for bit, so merging is dropping the sides
// that come twice, and moves no point.
#pragma once

#include "stages/sort.h"

namespace kvoronoi::ogr {

/// Merges the features of one key. The result is the one with the lowest sites, with the shape of them all.
/// Its count is the sum of theirs if `counted`, and otherwise 1.
Line dissolve(Line before, Groups::KeyOf key_of, bool counted, const Spill& spill);

}  // namespace kvoronoi::ogr
