// The command's options as GDAL's open options: --max-order is MAX_ORDER.
#pragma once

#include <cpl_port.h>

#include <string>

#include "kvoronoi/ogr/job.h"

namespace kvoronoi::gdal {

/// The driver's GDAL_DMD_OPENOPTIONLIST.
std::string describe_open_options();

/// Throws UsageError for a bad value. Unknown keys are GDAL's to warn of.
ogr::Job parse_open_options(CSLConstList options);

}  // namespace kvoronoi::gdal
