// The edges of a diagram on the globe, from their definition, in rational numbers.
#pragma once

#include "support/features.h"

namespace kvoronoi::test {

/// What is wrong with the edges of orders 1 to `max_order`, or of the farthest diagram, of distinct places on
/// WGS 84; empty if nothing. An edge as short as the rounding of its ends may be there or not.
std::string fault_on_sphere(const Features& edges, std::span<const Site> places, int max_order);

}  // namespace kvoronoi::test
