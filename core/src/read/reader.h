// What a PointLayer asks of a format.
#pragma once

#include <ogr_feature.h>

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gis/gdal.h"
#include "kvoronoi/ogr/point_layer.h"

namespace kvoronoi::ogr {

/// Where a feature is. It may be nowhere.
struct Location {
  SiteId id = 0;
  std::vector<Point> points;
};

/// What is known of a layer.
struct Description {
  std::string name;
  std::vector<std::filesystem::path> files;
  std::string fid_column;
  Crs crs;                           ///< In the order of axes that the points come in.
  bool fields_take_a_pass = false;   ///< Their types show only in their values.
  bool crs_is_assumed = false;       ///< From columns that are named longitude and latitude.
  bool encoding_is_guessed = false;  ///< Some text so far was not UTF-8, and was taken for Windows-1252.
  bool ids_may_repeat = false;
  bool can_fetch = false;
  bool files_hold_everything = true;  ///< So the features change only when the files do.
  std::optional<std::uint64_t> size_hint;
};

/// The features that pass the input's filter. The caller sets an ErrorTrap around every call, and trusts
/// nothing that it was given before it has checked the trap.
class Reader {
 public:
  virtual ~Reader() = default;

  const Description& description() const { return description_; }
  virtual const OGRFeatureDefn& fields() = 0;
  virtual const OGRFieldDomain* domain(const std::string& /*name*/) const { return nullptr; }

  /// Starts a pass in which attributes() has these fields set.
  virtual void rewind(const std::vector<int>& wanted_fields) = 0;
  /// False at the end of the pass.
  virtual bool next(Location& location) = 0;
  /// Of the feature that next() gave last, if any field is wanted.
  virtual const OGRFeature& attributes() = 0;

  /// Random access that holds nothing per feature, if `can_fetch`. It disturbs a pass.
  virtual const OGRFeature* fetch(SiteId /*id*/) { return nullptr; }

 protected:
  Description description_;
};

std::unique_ptr<Reader> open_reader(const InputOptions& input, Context& context);

/// Whether the dataset is named as delimited text is. We read that ourselves.
bool is_text_table(const std::string& dataset);
std::unique_ptr<Reader> open_text_table(const InputOptions& input, Context& context);
/// The file that gives such a table its CRS, if it exists.
std::filesystem::path prj_of_text_table(const std::string& dataset);

/// Opens anything else, through GDAL.
std::unique_ptr<Reader> open_dataset(const InputOptions& input, Context& context);

/// Failures that read the same for every format.
[[noreturn]] void fail_to_find_layer(const InputOptions& input, const std::vector<std::string>& layers);
[[noreturn]] void fail_to_choose_layer(const InputOptions& input,
                                       const std::vector<std::string>& point_layers);
[[noreturn]] void fail_to_filter(const std::string& where, const ErrorTrap& trap);

}  // namespace kvoronoi::ogr
