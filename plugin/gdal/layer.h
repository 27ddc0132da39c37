// One order of a diagram, as an OGR layer.
#pragma once

#include <ogrsf_frmts.h>

#include <cstdint>
#include <optional>
#include <utility>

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

  Layer(Shared& shared, std::size_t index) : shared_(shared), index_(index) {
    OGRLayer::SetDescription(shared.layers.definition(index).GetName());
    OGRLayer::SetMetadataItem(OLMD_FID64, "YES");
  }

  GDALDataset* GetDataset() override { return &shared_.dataset; }
  CONST_SINCE_3_12 OGRFeatureDefn* GetLayerDefn() CONST_SINCE_3_12 override {
    return &shared_.layers.definition(index_);
  }
  int TestCapability(const char* capability) CONST_SINCE_3_12 override {
    if (EQUAL(capability, OLCFastFeatureCount)) return unfiltered_count_ && !filtered();
    return EQUAL(capability, OLCStringsAsUTF8);
  }

  void ResetReading() override {
    if (shared_.yielding == this) shared_.yielding = nullptr;
    stream_.reset();
    position_ = 0;
    ended_ = false;
  }

  OGRFeature* GetNextFeature() override {
    if (ended_) return nullptr;
    std::unique_ptr<OGRFeature> feature;
    const bool succeeded = shared_.barrier.run([&] {
      if (!stream_) resume();
      for (; !feature && stream_->next(); ++position_) feature = filter(*stream_);
    });
    if (!feature) stream_.reset();
    // After a failure the next call tries again, so that the rest never passes for empty.
    ended_ = succeeded && !feature;
    return feature.release();
  }

  OGRFeature* GetFeature(GIntBig fid) override {
    std::unique_ptr<OGRFeature> feature;
    shared_.barrier.run([&] {
      make_room();
      Selection selection = shared_.layers.selection(index_);
      selection.serial = fid;
      for (ogr::FeatureStream stream = shared_.layers.features(selection); !feature && stream.next();) {
        if (stream.values().GetFID() == fid) feature = stream.feature();
      }
    });
    return feature.release();
  }

  GIntBig GetFeatureCount(int force) override {
    if (unfiltered_count_ && !filtered()) return *unfiltered_count_;
    if (force == FALSE) return -1;
    GIntBig count = 0;
    const bool succeeded = shared_.barrier.run([&] {
      make_room();
      if (filtered()) {
        for (ogr::FeatureStream stream = shared_.layers.features(filtered_selection()); stream.next();)
          count += filter(stream) ? 1 : 0;
      } else {
        unfiltered_count_ = count = static_cast<GIntBig>(shared_.layers.count(filtered_selection()));
      }
    });
    return succeeded ? count : -1;
  }

 private:
  static Box to_box(const OGREnvelope& box) { return {box.MinX, box.MinY, box.MaxX, box.MaxY}; }
  bool filtered() const { return m_poFilterGeom != nullptr || m_poAttrQuery != nullptr; }
  /// This layer's features, less some that the spatial filter would reject.
  Selection filtered_selection() const {
    Selection selection = shared_.layers.selection(index_);
    if (m_poFilterGeom != nullptr) selection.window = to_box(m_sFilterEnvelope);
    return selection;
  }
  /// The stream's current feature, if it passes both filters.
  std::unique_ptr<OGRFeature> filter(const ogr::FeatureStream& stream) {
    if (m_poFilterGeom != nullptr && !stream.bounds().intersects(to_box(m_sFilterEnvelope))) return nullptr;
    std::unique_ptr<OGRFeature> feature = stream.feature();
    if (FilterGeometry(feature->GetGeometryRef()) == FALSE) return nullptr;
    if (m_poAttrQuery != nullptr && m_poAttrQuery->Evaluate(feature.get()) == FALSE) return nullptr;
    return feature;
  }

  void make_room() {
    if (Layer* layer = std::exchange(shared_.yielding, nullptr)) layer->stream_.reset();
  }
  /// Makes stream_ stand at position_.
  void resume() {
    make_room();
    ogr::FeatureStream& stream = stream_.emplace(shared_.layers.features(filtered_selection()));
    for (std::uint64_t i = 0; i < position_; ++i) stream.next();
    if (position_ == 0) {
      shared_.yielding = this;
    } else if (!std::exchange(shared_.warned_of_memory, true)) {
      shared_.barrier.context().warn(
          "Several readings of this diagram are under way at once, and each may take the whole memory limit. "
          "To stay within it, finish one before the next.");
    }
  }

  Shared& shared_;
  const std::size_t index_;
  std::optional<ogr::FeatureStream> stream_;
  std::uint64_t position_ = 0;  ///< Features taken from the stream since ResetReading(), rejected ones too.
  bool ended_ = false;
  std::optional<GIntBig> unfiltered_count_;
};

}  // namespace kvoronoi::gdal
