// Reading a point layer whole.
#pragma once

#include <cpl_vsi.h>
#include <ogr_feature.h>

#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "kvoronoi/ogr/point_layer.h"

namespace kvoronoi::test {

/// One pass, through a buffer so small that multipoints straddle it.
inline std::vector<Site> read_pass(SiteSource& source) {
  std::vector<Site> sites;
  std::vector<Site> buffer(3);
  source.rewind();
  while (const std::size_t count = source.read(buffer))
    sites.insert(sites.end(), buffer.data(), buffer.data() + count);
  return sites;
}

inline void keep_all_fields(ogr::PointLayer& layer) {
  std::vector<int> indices(static_cast<std::size_t>(layer.fields().GetFieldCount()));
  std::iota(indices.begin(), indices.end(), 0);
  layer.keep_fields(indices);
}

/// Writes a file, which may be one of GDAL's in /vsimem/, and gives the options that read it.
inline ogr::InputOptions write_input(const std::string& path, std::string_view bytes) {
  VSILFILE* file = VSIFOpenL(path.c_str(), "wb");
  const bool written = file != nullptr && VSIFWriteL(bytes.data(), 1, bytes.size(), file) == bytes.size();
  if (file == nullptr || VSIFCloseL(file) != 0 || !written) throw std::runtime_error("Cannot write " + path);
  ogr::InputOptions input;
  input.dataset = path;
  return input;
}

}  // namespace kvoronoi::test
