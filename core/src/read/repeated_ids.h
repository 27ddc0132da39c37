// Whether a layer's FIDs tell its features apart.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "kvoronoi/ogr/reader.h"

namespace kvoronoi::ogr {

/// Takes one pass if the ids ascend, or fit in the memory or a scratch folder. Otherwise it takes one for
/// each share of them that does fit. `poll` is called now and then, and after each pass.
std::optional<SiteId> find_repeated_id(Reader& reader, std::size_t memory_bytes,
                                       const std::optional<std::filesystem::path>& scratch,
                                       const std::function<void()>& poll);

}  // namespace kvoronoi::ogr
