// The only place in the driver that knows how the classes it extends differ from GDAL 3.6 to 3.13.
//
// The signatures for spatial filters, extents, ignored fields and closing changed too. The driver overrides
// none of those.
#pragma once

#include <gdal_version.h>

/// GDAL 3.12 made the getters of layers and datasets const, and what they point to.
#if GDAL_VERSION_NUM >= GDAL_COMPUTE_VERSION(3, 12, 0)
#define CONST_SINCE_3_12 const
#else
#define CONST_SINCE_3_12
#endif
