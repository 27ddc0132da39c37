// The structural check of a mesh, for assertions and tests. It takes linear time.
#pragma once

#include <span>
#include <string_view>

#include "diagram/mesh.h"
#include "kvoronoi/types.h"

namespace kvoronoi {

/// Names the first rule of mesh.h that a diagram of these sites breaks, and is empty if it breaks none.
std::string_view mesh_fault(const Mesh& mesh, std::span<const Site> sites, int order, bool farthest);

}  // namespace kvoronoi
