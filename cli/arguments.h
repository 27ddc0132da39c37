// The command line.
#pragma once

#include <string>

#include "kvoronoi/ogr/job.h"

namespace kvoronoi::cli {

struct Arguments {
  ogr::Job job;
  std::string stats_file;
  bool quiet = false;
  bool help = false;
  bool version = false;
};

/// Throws UsageError. With `help` or `version`, the rest need not be complete.
Arguments parse_arguments(int argc, const char* const* argv);

/// What --help prints.
std::string help_text();

}  // namespace kvoronoi::cli
