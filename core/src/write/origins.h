// What a dataset's name stands for on the disk.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace kvoronoi::ogr {

/// A file or folder, and what is read of it.
struct Origin {
  std::filesystem::path file;
  std::string layer;  ///< * stands for any.
  std::string query;  ///< The SQL with which a VRT reads it, in place of a layer.
  std::vector<std::string> open_options{};

  bool reads(const std::string& name) const;
  /// Whether the file is `whole`, or lies in that folder.
  bool lies_in(const std::filesystem::path& whole) const;
};

/// The name itself; the files in a name such as GPKG:a.gpkg:wells or /vsizip/a.zip/wells.shp; and, through
/// any depth of VRTs, the sources of this layer. GDAL's own list of a dataset's files lacks most of these.
std::vector<Origin> origins_of(const std::string& dataset, const std::string& layer);

}  // namespace kvoronoi::ogr
