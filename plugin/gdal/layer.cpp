#include "layer.h"

#include <utility>

namespace kvoronoi::gdal {
namespace {

Box to_box(const OGREnvelope& envelope) {
  return {envelope.MinX, envelope.MinY, envelope.MaxX, envelope.MaxY};
}

}  // namespace

Layer::Layer(Shared& shared, std::size_t index) : shared_(shared), index_(index) {
  OGRLayer::SetDescription(shared.layers.definition(index).GetName());
  OGRLayer::SetMetadataItem(OLMD_FID64, "YES");
}

CONST_SINCE_3_12 OGRFeatureDefn* Layer::GetLayerDefn() CONST_SINCE_3_12 {
  return &shared_.layers.definition(index_);
}

int Layer::TestCapability(const char* capability) CONST_SINCE_3_12 {
  if (EQUAL(capability, OLCFastFeatureCount)) return unfiltered_count_ && !filtered();
  return EQUAL(capability, OLCStringsAsUTF8);
}

void Layer::ResetReading() {
  if (shared_.yielding == this) shared_.yielding = nullptr;
  stream_.reset();
  position_ = 0;
  ended_ = false;
}

OGRFeature* Layer::GetNextFeature() {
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

OGRFeature* Layer::GetFeature(GIntBig fid) {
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

GIntBig Layer::GetFeatureCount(int force) {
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

Selection Layer::filtered_selection() const {
  Selection selection = shared_.layers.selection(index_);
  if (m_poFilterGeom != nullptr) selection.window = to_box(m_sFilterEnvelope);
  return selection;
}

std::unique_ptr<OGRFeature> Layer::filter(const ogr::FeatureStream& stream) {
  if (m_poFilterGeom != nullptr && !stream.bounds().intersects(to_box(m_sFilterEnvelope))) return nullptr;
  std::unique_ptr<OGRFeature> feature = stream.feature();
  if (FilterGeometry(feature->GetGeometryRef()) == FALSE) return nullptr;
  if (m_poAttrQuery != nullptr && m_poAttrQuery->Evaluate(feature.get()) == FALSE) return nullptr;
  return feature;
}

void Layer::make_room() {
  if (Layer* layer = std::exchange(shared_.yielding, nullptr)) layer->stream_.reset();
}

void Layer::resume() {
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

}  // namespace kvoronoi::gdal
