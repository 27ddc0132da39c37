// Where the output goes, and what may be replaced there.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "ogr/write/format.h"
#include "ogr/write/staging.h"

namespace kvoronoi::ogr {

/// Files are staged. A database, standard output and GDAL's /vsi names are written directly.
class Destination {
 public:
  /// Throws if the job may not write its output, as far as that shows without opening a dataset.
  /// `input` is the name of the one that the points will come from, if that is known.
  Destination(const Job& job, const std::string& input);

  /// Throws if the output would replace the points.
  void spare(const PointLayer& points);
  /// Throws unless a layer that the dataset has may be replaced.
  void check_replacing_layer(const std::string& layer) const;

  const Format& format() const { return format_; }
  const OutputOptions& options() const { return output_; }
  /// The dataset as messages name it: without a connection's password.
  std::string name() const;
  bool staged() const { return staging_.has_value(); }
  /// Whether begin() gives a dataset to open, and not one to create.
  bool adds_layers() const { return adds_layers_; }

  /// The name under which GDAL is to write.
  std::string begin();
  void check_for_room() const {
    if (staging_) staging_->check_for_room();
  }
  void commit();

 private:
  struct Source {
    std::string role;
    std::vector<std::filesystem::path> files;
    std::string layer;
  };

  void check_files() const;
  void check_unstaged() const;
  void check_replacing(const std::filesystem::path& file) const;

  OutputOptions output_;
  Format format_;
  std::filesystem::path target_;  ///< Empty unless the output is staged.
  bool adds_layers_ = false;
  std::vector<Source> sources_;
  std::optional<Staging> staging_;
};

}  // namespace kvoronoi::ogr
