// Where the output goes, and what may be replaced there.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include "write/format.h"
#include "write/sources.h"
#include "write/staging.h"

namespace kvoronoi::ogr {

/// Files are staged. A database, standard output and GDAL's /vsi names are written directly.
class Destination {
 public:
  /// Throws if the job may not write its output, as far as that shows without opening a dataset.
  Destination(const Job& job, const Sources& sources);

  /// Throws if a file may not be replaced. Worth repeating when more is known of the sources.
  void check_files() const;
  /// Throws unless a layer that the dataset has may be replaced.
  void check_replacing_layer(const std::string& layer) const;

  const Format& format() const { return format_; }
  const OutputOptions& options() const { return output_; }
  /// The dataset as messages name it: without a connection's password.
  std::string name() const;
  /// Whether the file is one of the output's.
  bool writes(const std::filesystem::path& file) const;
  bool staged() const { return staging_.has_value(); }
  /// Whether it is a GeoPackage that SQLite can open directly.
  bool takes_bulk_writes() const { return format_.is("GPKG") && staged() && target_.extension() != ".zip"; }
  /// Whether begin() gives a dataset to open, and not one to create.
  bool adds_layers() const { return adds_layers_; }

  /// The name under which GDAL is to write.
  std::string begin();
  void check_for_room() const {
    if (staging_) staging_->check_for_room();
  }
  void commit();

 private:
  void check_unstaged() const;
  void check_replacing(const std::filesystem::path& file) const;

  OutputOptions output_;
  Format format_;
  const Sources& sources_;
  std::filesystem::path target_;  ///< Empty unless the output is staged.
  bool adds_layers_ = false;
  std::optional<Staging> staging_;
};

}  // namespace kvoronoi::ogr
