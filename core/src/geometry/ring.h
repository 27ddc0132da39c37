// From the edges of a cell to a valid polygon.
#pragma once

#include <memory_resource>
#include <span>
#include <vector>

#include "geometry/cutting.h"

namespace kvoronoi {

/// Gives the corners of a convex cell's part within a box, counter-clockwise. `boundary` is the cell's edges
/// in that order; without any, the cell is the plane.
void cut_cell(std::span<const Piece> boundary, const Box& box, std::pmr::vector<Point>& ring);

/// Makes a simple counter-clockwise ring of the rounded corners of a convex polygon. If rounding has made the
/// ring touch or cross itself, its hull stands in. A ring without area is emptied.
void make_valid(std::pmr::vector<Point>& ring);

}  // namespace kvoronoi
