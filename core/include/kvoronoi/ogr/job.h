// A whole run in one call: from a point layer to a finished dataset.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "kvoronoi/ogr/layers.h"

namespace kvoronoi::ogr {

struct OutputOptions {
  std::string dataset;
  /// The name of a GDAL driver. Empty means by the dataset's extension; "null" computes and writes nothing.
  std::string format;
  std::vector<std::string> dataset_creation_options;  ///< Each KEY=VALUE.
  std::vector<std::string> layer_creation_options;
  /// Replaces an existing dataset; with `update`, only its layers that have our names.
  bool overwrite = false;
  /// Adds the layers to the dataset, if it exists.
  bool update = false;
  /// Only fills the site cache with what the job needs.
  bool sort_only = false;
  /// Where the caller will write the run's Statistics. The job is refused if that file is one of its own.
  std::string statistics_file{};
  /// The FID of each layer's first feature. Only a GeoPackage takes another than 1.
  std::int64_t first_fid = 1;
  /// The user has a form with no `update` and `overwrite`, so no message advises those.
  bool for_host = false;

  /// Whether no dataset is written: the format is "null", or the job is only to sort.
  bool discards() const;
};

struct Job {
  InputOptions input;
  Options options;
  LayerOptions layers;
  OutputOptions output;
};

/// Computes the diagram and writes it, into a single layer if the format holds only one. What can be refused
/// is refused before a site is read. New files are written beside their target and renamed when complete, and
/// a database is changed in one transaction. So a run that throws or is killed leaves the previous output as
/// it was.
Statistics run(const Job& job, Context& context);

/// The same for points that are open already, and not yet read. `job.input` is ignored.
Statistics run(PointLayer& points, const Job& job, Context& context);

}  // namespace kvoronoi::ogr
