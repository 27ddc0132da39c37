// Which file a name would be written to.
#pragma once

#include <filesystem>

namespace kvoronoi {

/// Absolute and without links, also where the file, or the one that a link names, is yet to be made.
inline std::filesystem::path real_path(const std::filesystem::path& name, std::error_code& error) {
  namespace fs = std::filesystem;
  fs::path path = fs::weakly_canonical(fs::absolute(name), error);
  // A cycle of links is an error above, so this ends.
  for (std::error_code missing; !error && fs::is_symlink(path, missing);)
    path = fs::weakly_canonical(path.parent_path() / fs::read_symlink(path, missing), error);
  return path.has_filename() ? path : path.parent_path();
}

}  // namespace kvoronoi
