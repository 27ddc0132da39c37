// `kvoronoi --hosted`: a job for a program that starts the command and has layers of its own, as the QGIS
// plugin does where it has no compiled library.
#pragma once

#include "kvoronoi/context.h"

namespace kvoronoi::cli {

/// Takes the job from standard input, and talks to the host until it is done.
void run_hosted(Context& context);

}  // namespace kvoronoi::cli
