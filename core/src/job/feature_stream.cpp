#include <utility>

#include "gis/wkb.h"
#include "gis/wkt.h"
#include "job/layers_state.h"

namespace kvoronoi::ogr {

struct FeatureStream::State {
  State(Layers::State& owner, Stream batches) : layers(owner), stream(std::move(batches)) {}

  bool next_batch() {
    batch = ended ? nullptr : stream.next();
    ended = batch == nullptr;
    if (ended) return false;
    layers.context.throw_if_cancelled();
    index = 0;
    layer = layers.definitions.size() == 1 ? 0 : batch->order - layers.options.min_order;
    values = std::make_unique<OGRFeature>(layers.definitions[layer].get());
    values->SetField(kOrder, static_cast<GIntBig>(batch->order));
    for (int i = kOrder + 1; i < values->GetFieldCount(); ++i) values->SetFieldNull(i);
    if (!batch->edges.empty()) values->SetField(kCloser, "");
    return true;
  }

  /// Each of these two is false if the mask leaves nothing of the feature.
  bool build_edge(std::size_t i) {
    const Edge& edge = batch->edges[i];
    if (!layers.mask) {
      wkb.segment(edge.tail, edge.head);
    } else if (!layers.mask->cut_segment(edge.tail, edge.head, wkb)) {
      return false;
    }
    set_site(kSiteA, edge.site_a);
    set_site(kSiteB, edge.site_b);
    if (batch->ids_per_feature > 0) set_sites(kCloser, batch->sites(i));
    values->SetField(kUnbounded, edge.unbounded ? 1 : 0);
    return true;
  }

  bool build_cell(std::size_t i) {
    if (!layers.mask) {
      wkb.begin(WkbType::polygon, 1);
      wkb.ring(batch->ring(i));
    } else if (!layers.mask->cut_ring(batch->ring(i), wkb)) {
      return false;
    }
    set_sites(kSites, batch->sites(i));
    if (batch->ids_per_feature == 1 && layers.attributes > 0) {
      const OGRFeature& record = layers.points.record(batch->sites(i).front());
      for (int f = 0; f < layers.attributes; ++f) copy_value(record, f, *values, kFirstAttribute + f);
    }
    return true;
  }

  void set_site(int field, SiteId id) {
    if (layers.id_field < 0) {
      values->SetField(field, static_cast<GIntBig>(id));
    } else {
      copy_value(layers.points.record(id), layers.id_field, *values, field);
    }
  }

  void set_sites(int field, std::span<const SiteId> ids) {
    text.clear();
    for (const SiteId id : ids) {
      const std::size_t begin = text.size();
      if (layers.id_field < 0) {
        append_number(text, id);
      } else {
        append_value(text, layers.points.record(id), layers.id_field);
        if (ids.size() > 1 && text.find('|', begin) != std::string::npos)
          warn_of_separator(text.substr(begin));
      }
      text += '|';
    }
    text.pop_back();
    values->SetField(field, text.c_str());
  }

  void warn_of_separator(const std::string& id) {
    if (std::exchange(layers.warned_of_separator, true)) return;
    layers.context.warn("The id '" + id +
                        "' contains |, which also separates the ids in a list of sites. Choose another id "
                        "field if you need to split those lists.");
  }

  Layers::State& layers;
  Stream stream;
  bool ended = false;
  const Batch* batch = nullptr;
  std::size_t index = 0;  ///< In the batch, of the feature after the current one.

  std::size_t layer = 0;
  std::unique_ptr<OGRFeature> values;
  WkbWriter wkb;
  std::string text;
};

FeatureStream Layers::features(const Selection& selection) {
  return FeatureStream(std::make_unique<FeatureStream::State>(*state_, diagram().stream(selection)));
}

FeatureStream::FeatureStream(std::unique_ptr<State> state) : state_(std::move(state)) {}
FeatureStream::FeatureStream(FeatureStream&&) noexcept = default;
FeatureStream& FeatureStream::operator=(FeatureStream&&) noexcept = default;
FeatureStream::~FeatureStream() = default;

bool FeatureStream::next() {
  State& s = *state_;
  while ((s.batch != nullptr && s.index < s.batch->size()) || s.next_batch()) {
    const std::size_t i = s.index++;
    s.wkb.clear();
    if (!(s.batch->edges.empty() ? s.build_cell(i) : s.build_edge(i))) continue;
    s.values->SetFID(s.batch->first_serial + static_cast<GIntBig>(i));
    ++s.layers.features;
    return true;
  }
  return false;
}

std::size_t FeatureStream::layer() const { return state_->layer; }
const OGRFeature& FeatureStream::values() const { return *state_->values; }
std::span<const unsigned char> FeatureStream::wkb() const { return state_->wkb.bytes(); }
const Box& FeatureStream::bounds() const { return state_->wkb.bounds(); }

std::unique_ptr<OGRFeature> FeatureStream::feature() const {
  std::unique_ptr<OGRFeature> feature(values().Clone());
  if (!feature) throw std::bad_alloc();
  set_geometry(*feature, wkb());
  return feature;
}

}  // namespace kvoronoi::ogr
