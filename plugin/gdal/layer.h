// One order of a diagram, as an OGR layer.
#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <optional>

#include "barrier.h"
#include "kvoronoi/ogr/layers.h"
#include "versions.h"

namespace kvoronoi::gdal {

/// Computes its features as they are read, and keeps none.
///
/// The memory limit covers one stream. So a layer that is left half read gives its stream up when another
/// starts, and computes its way back if it is read on. From then on it keeps the stream, with a warning:
/// layers that are read in step would otherwise take quadratic time.
class Layer final : public OGRLayer {
 public:
  /// What the layers of a dataset have in common.
  struct Shared {
    GDALDataset& dataset;
    ogr::Layers& layers;
    Barrier& barrier;
    Layer* yielding = nullptr;  ///< The layer that gives up its stream for the next one.
    bool warned_of_memory = false;
  };

  Layer(Shared& shared, std::size_t index);

  GDALDataset* GetDataset() override { return &shared_.dataset; }
  CONST_SINCE_3_12 OGRFeatureDefn* GetLayerDefn() CONST_SINCE_3_12 override;
  int TestCapability(const char* capability) CONST_SINCE_3_12 override;

  void ResetReading() override;
  OGRFeature* GetNextFeature() override;
  OGRFeature* GetFeature(GIntBig fid) override;
  GIntBig GetFeatureCount(int force) override;

 private:
  bool filtered() const { return m_poFilterGeom != nullptr || m_poAttrQuery != nullptr; }
  /// This layer's features, less some that the spatial filter would reject.
  Selection filtered_selection() const;
  /// The stream's current feature, if it passes both filters.
  std::unique_ptr<OGRFeature> filter(const ogr::FeatureStream& stream);

  void make_room();
  /// Makes stream_ stand at position_.
  void resume();

  Shared& shared_;
  const std::size_t index_;
  std::optional<ogr::FeatureStream> stream_;
  std::uint64_t position_ = 0;  ///< Features taken from the stream since ResetReading(), rejected ones too.
  bool ended_ = false;
  std::optional<GIntBig> unfiltered_count_;
};

}  // namespace kvoronoi::gdal
