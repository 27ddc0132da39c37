// Replacing a table of a PostgreSQL database, and nothing else in it.
#pragma once

#include <gdal_priv.h>

#include <string>

#include "write/destination.h"

namespace kvoronoi::ogr {

/// The statement that drops the table which the driver would create for `layer`; empty if there is no such
/// table. Throws if it may not be replaced, or if views depend on it. GDAL's own DeleteLayer() would drop
/// those too, and it finds tables by names that need not be those of CreateLayer().
std::string statement_to_drop(GDALDataset& database, const std::string& layer,
                              const CPLStringList& layer_options, const Destination& destination);

}  // namespace kvoronoi::ogr
