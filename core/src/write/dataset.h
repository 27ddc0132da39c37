// Writing layers through OGR, in any format.
#pragma once

#include <gdal_priv.h>

#include <cstdint>
#include <memory>
#include <set>
#include <string>
#include <vector>

#include "gis/gdal.h"
#include "gis/wkt.h"
#include "write/destination.h"

namespace kvoronoi::ogr {

/// Every call to the driver is checked, and a value that is too long or too large for the format is an Error.
/// Where the driver has transactions, all is one, which only close() commits.
class Dataset {
 public:
  Dataset(Destination& destination, Context& context);
  ~Dataset();

  const std::string& path() const { return path_; }
  /// Whether features may come for any layer. If not, only for the one that was added last.
  bool takes_mixed_layers() const;

  /// Removes the layer of this name if there is one, or throws if that is not allowed.
  void make_way_for(const std::string& name);
  /// Layers must be added in the order of their indices.
  OGRLayer& add_layer(const OGRFeatureDefn& definition);
  void write(FeatureStream& stream);
  void close();

 private:
  struct Table {
    OGRLayer* layer = nullptr;
    std::unique_ptr<OGRFeature> row;
    std::vector<int> columns;  ///< For each of our fields, the layer's.
    int wkt_column = -1;
    std::uint64_t rows = 0;
  };

  template <class Call>
  void checked(Call call, bool warnings_fail = false);
  void warn_once(const std::string& message);

  int add_field(OGRLayer& layer, OGRFieldDefn& field);
  OGRFieldType stored_type(OGRFieldType type) const;
  void fill(Table& table, const FeatureStream& stream);
  void set_text(OGRFeature& row, int column, const std::string& text);
  std::string inert(const std::string& text);

  const Destination& destination_;
  const Format& format_;
  Context& context_;
  std::string path_;
  CPLStringList layer_options_;
  bool all_text_ = false;  ///< Numbers and the geometry are spelt by us, not by the driver.
  GDALDatasetUniquePtr gdal_;
  bool in_transaction_ = false;
  std::vector<Table> tables_;
  std::set<std::string> warned_;
  WktWriter wkt_;
  std::string text_;
};

}  // namespace kvoronoi::ogr
