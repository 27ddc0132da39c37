#include "tables/archive.h"

#include "gis/gdal.h"
#include "kvoronoi/error.h"

namespace kvoronoi::ogr {

void fail_to_unpack(const std::string& archive) {
  throw Error(
      archive +
      " unpacks to more than the limit of 64 MiB and 200 times its size. If you trust it, unpack it first.");
}

std::vector<std::string> members_of(const std::string& archive) {
  const ErrorTrap quiet;
  VSIStatBufL status;
  const std::uint64_t most = most_unpacked(VSIStatL(archive.c_str(), &status) == 0 ? status.st_size : 0);
  std::uint64_t total = 0;
  std::vector<std::string> members;
  const CPLStringList names(VSIReadDirRecursive(("/vsizip/{" + archive + "}").c_str()));
  for (int i = 0; i < names.size(); ++i) {
    if (VSIStatL(in_zip(archive, names[i]).c_str(), &status) != 0 || !VSI_ISREG(status.st_mode)) continue;
    if (static_cast<std::uint64_t>(status.st_size) > most - total) fail_to_unpack(archive);
    total += status.st_size;
    members.emplace_back(names[i]);
  }
  return members;
}

}  // namespace kvoronoi::ogr
