// The other half of a site cache: the fields that a run copies or names its sites by.
#pragma once

#include <ogr_feature.h>

#include <memory>
#include <vector>

#include "gis/gdal.h"
#include "kvoronoi/options.h"
#include "kvoronoi/record_store.h"

namespace kvoronoi::ogr {

/// A file beside the sites' own, which is not looked at before it is needed.
class FieldCache {
 public:
  FieldCache(const SiteCache& sites, std::size_t memory_bytes, const Context& context);

  /// All of the layer's fields; null if the cache must be built.
  const OGRFeatureDefn* fields();
  /// Hands the records over, if they hold just these of the fields.
  std::unique_ptr<RecordStore> take_records(const std::vector<int>& kept);

  void save(RecordStore& records, const OGRFeatureDefn& fields, const std::vector<int>& kept) const;

 private:
  void load();

  SiteCache file_;
  std::size_t memory_bytes_;
  const Context& context_;

  bool loaded_ = false;
  Definition fields_;
  std::vector<int> kept_;
  std::unique_ptr<RecordStore> records_;
};

}  // namespace kvoronoi::ogr
