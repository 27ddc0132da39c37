// A SiteStore's file, kept under a name for later runs.
#pragma once

#include <optional>

#include "engine/tiled/site_store.h"
#include "kvoronoi/context.h"
#include "kvoronoi/options.h"

namespace kvoronoi::tiled {

/// The store in the options' cache file; nothing if there is none, or it is stale, damaged or of another
/// version. Throws Error if the file is something else, which must then not be replaced.
std::optional<SiteStore> load_cache(const Options& options, Context& context);

/// Makes the file of a store, which was built in the cache's folder, the cache.
void save_cache(SiteStore& store, const Options& options, const Context& context);

/// Where that file must be made. Throws Error if it cannot be.
std::filesystem::path cache_folder(const Options& options);

}  // namespace kvoronoi::tiled
