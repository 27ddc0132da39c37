// What a job reads, and so must not write over.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "gis/mask_part.h"
#include "kvoronoi/ogr/job.h"
#include "write/origins.h"

namespace kvoronoi::ogr {

/// The input and the mask. Their names tell some of their files at once; opening them tells the rest.
class Sources {
 public:
  /// `prj` is the file that would give the input its CRS, if the output is in another.
  Sources(const InputOptions& input, const Clip& clip, std::filesystem::path prj);

  void add_opened(const PointLayer& points, const MaskPlace& mask);

  /// "input" or "mask", if replacing this file or folder would destroy it.
  std::optional<std::string> owner_of(const std::filesystem::path& file) const;
  /// The same for anything else, of which `test` tells whether it is read from.
  using Test = std::function<bool(const Origin&)>;
  std::optional<std::string> owner_of(const Test& test) const;

  /// Whether a file of this absolute name would declare the input to be in the CRS that it is transformed to.
  bool would_mislabel_input(const std::filesystem::path& file) const;

 private:
  struct Source {
    std::string role;
    Origin origin;
  };

  void add(const std::string& role, const std::string& dataset, const std::string& layer);
  void add_files(const std::string& role, const std::string& dataset,
                 std::vector<std::filesystem::path> files, const std::string& layer);

  InputOptions input_;
  const Clip& clip_;
  std::filesystem::path prj_;
  std::vector<Source> sources_;
};

}  // namespace kvoronoi::ogr
