#include "source.h"

#include <ogrsf_frmts.h>
#include <qgsgeometrycollection.h>
#include <qgsproviderregistry.h>
#include <qgsvectordataprovider.h>
#include <qgsvectorlayer.h>

#include <QBuffer>
#include <QDataStream>

#include "kvoronoi/ogr/degrees.h"
#include "kvoronoi/record_store.h"
#include "values.h"
#include "versions.h"

namespace kvoronoi::qgis {
namespace {

constexpr int kIdsShown = 5;

class Points final : public ogr::PointLayer {
  Q_DECLARE_TR_FUNCTIONS(Points)

 public:
  Points(Source source, const Options& options, Context& context, std::size_t extra_bytes)
      : source_(std::move(source)),
        attributes_(source_.attributes()),
        context_(context),
        store_bytes_(budget(options).io_bytes / 4 + extra_bytes) {
    if (options.engine != Engine::scan) scratch_ = options.scratch;
    if (source_.crs.isValid()) {
      crs_.importFromWkt(source_.crs.toWkt(kPreferredWkt).toUtf8().constData());
      crs_.SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
    }
    // QGIS makes a widget of a domain, and does not tell the domain itself.
    OGRLayer* table = nullptr;
    if (!source_.table.isEmpty()) {
      const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);
      const char* const with_domains[] = {"GPKG", "OpenFileGDB", "FileGDB", nullptr};
      file_.reset(GDALDataset::Open(source_.file.toUtf8(), GDAL_OF_VECTOR, with_domains));
      if (file_) table = file_->GetLayerByName(source_.table.toUtf8());
    }
    auto* definition = new OGRFeatureDefn();  // Its features own it.
    for (const int index : attributes_) {
      const QgsField field = source_.fields.at(index);
      const auto [type, subtype] = ogr_type(field);
      OGRFieldDefn converted(field.name().toUtf8().constData(), type);
      converted.SetSubType(subtype);
      converted.SetWidth(field.length());
      converted.SetPrecision(std::max(field.precision(), 0));
      converted.SetAlternativeName(field.alias().toUtf8());
      if (const int stored = table == nullptr ? -1 : table->FindFieldIndex(converted.GetNameRef(), TRUE);
          stored >= 0)
        converted.SetDomainName(table->GetLayerDefn()->GetFieldDefn(stored)->GetDomainName());
      definition->AddFieldDefn(&converted);
    }
    record_ = std::make_unique<OGRFeature>(definition);
    bytes_.open(QIODevice::ReadWrite | QIODevice::Unbuffered);
  }

  const OGRSpatialReference* crs() const override { return crs_.IsEmpty() ? nullptr : &crs_; }
  const OGRFeatureDefn& fields() const override { return *record_->GetDefnRef(); }
  const OGRFieldDomain* domain(const std::string& name) const override { return file_->GetFieldDomain(name); }
  void keep_fields(const std::vector<int>& indices) override { kept_ = indices; }
  std::uint64_t skipped() const override { return skipped_; }
  std::string name() const override { return source_.name.toStdString(); }
  std::string fingerprint() const override { return {}; }

  std::vector<std::filesystem::path> files() const override {
    if (source_.file.isEmpty()) return {};
    return {source_.file.toStdString()};
  }

  std::optional<std::uint64_t> size_hint() override {
    return source_.count < 0 ? std::nullopt : std::optional<std::uint64_t>(source_.count);
  }

  void rewind() override {
    if (first_pass_) {
      if (!kept_.empty()) records_ = std::make_unique<RecordStore>(store_bytes_, scratch_);
      count_ = 0;
      skipped_ = 0;
      first_skipped_.clear();
    }
    features_ = source_.features(first_pass_ ? request_kept() : QgsFeatureRequest().setNoAttributes());
    if (!features_.isValid()) fail(tr("QGIS cannot read the layer %1. Check its source and its filter."));
    parts_.clear();
  }

  std::size_t read(std::span<Site> buffer) override {
    std::size_t count = 0;
    while (count < buffer.size() && (!parts_.empty() || next_feature())) {
      buffer[count++] = {parts_.back(), feature_.id()};
      parts_.pop_back();
    }
    return count;
  }

  const OGRFeature& record(SiteId id) override {
    if (!kept_.empty()) {
      const std::optional<std::string_view> bytes = records_ ? records_->find(id) : fetch(id);
      if (!bytes) fail(tr("The layer %1 has changed. Run again when nothing is changing it."));
      decode(*bytes);
    }
    record_->SetFID(id);
    return *record_;
  }

 private:
  [[noreturn]] void fail(const QString& message) const {
    throw Error(message.arg(source_.name).toStdString());
  }

  QgsFeatureRequest request_kept() const {
    QgsAttributeList wanted;
    for (const int field : kept_) wanted << attributes_[field];
    return QgsFeatureRequest().setSubsetOfAttributes(wanted);
  }

  /// Moves to the next feature that has a point.
  bool next_feature() {
    while (features_.nextFeature(feature_)) {
      if (feature_.hasGeometry()) add_parts(*feature_.geometry().constGet());
      if (first_pass_) note_feature();
      if (!parts_.empty()) return true;
      context_.throw_if_cancelled();
    }
    if (std::exchange(first_pass_, false)) end_first_pass();
    return false;
  }

  void add_parts(const QgsAbstractGeometry& geometry) {
    if (geometry.isEmpty()) return;
    if (const auto* point = qgsgeometry_cast<const QgsPoint*>(&geometry)) {
      parts_.push_back({point->x(), point->y()});
    } else if (const auto* collection = qgsgeometry_cast<const QgsGeometryCollection*>(&geometry)) {
      for (int i = 0; i < collection->numGeometries(); ++i) add_parts(*collection->geometryN(i));
    } else {
      fail(tr("Feature %1 of %2 is a %3, not a point. Choose a point layer, or make one of centroids or "
              "vertices.")
               .arg(QString::number(feature_.id()), "%1", geometry.geometryType()));
    }
  }

  void note_feature() {
    ++count_;
    for (const Point point : parts_) box_.include(point);
    if (parts_.empty()) {
      if (++skipped_ <= kIdsShown) first_skipped_ << QString::number(feature_.id());
    } else if (records_) {
      records_->add(feature_.id(), encode(feature_));
    }
  }

  void end_first_pass() {
    if (records_ && records_->finish()) {
      fail(
          tr("Several features of %1 have the same id, so their attributes cannot be told apart. Save a copy "
             "of the layer, and use that."));
    }
    if (records_ && records_->full()) records_.reset();

    // An iterator that meets a damaged file just ends.
    if (count_ < source_.count) {
      warn(tr("QGIS counts %1 features in %2, but gave only %3. Check that the source is not damaged.")
               .arg(QString::number(source_.count), source_.name, QString::number(count_)));
    }
    if (skipped_ > 0) {
      if (skipped_ > kIdsShown) first_skipped_ << "...";
      warn(tr("Features without coordinates were skipped: %1 (ids %2).")
               .arg(skipped_)
               .arg(first_skipped_.join(", ")));
    }
    if (crs_.IsEmpty()) return;
    if (const std::string better = ogr::suitable_projection(crs_, box_); !better.empty()) {
      warn(tr("The coordinates are in degrees, and the diagram is computed as if they were planar, so "
              "distances are distorted. To compute in metres, first reproject the layer to %1.")
               .arg(QString::fromStdString(better)));
    }
  }

  void warn(const QString& message) const { context_.warn(message.toStdString()); }

  /// For the scan engine, which may not spool what outgrows its memory.
  std::optional<std::string_view> fetch(SiteId id) {
    QgsFeature feature;
    if (!source_.features(request_kept().setFilterFid(id)).nextFeature(feature)) return std::nullopt;
    return encode(feature);
  }

  /// Text is stored as the core takes it, which is also half the size.
  bool is_text(int field) const {
    const OGRFieldDefn& definition = *record_->GetFieldDefnRef(field);
    return definition.GetType() == OFTString && definition.GetSubType() == OFSTNone;
  }

  std::string_view encode(const QgsFeature& feature) {
    bytes_.seek(0);
    for (const int field : kept_) {
      const QVariant value = feature.attribute(attributes_[field]);
      if (!is_text(field)) {
        stream_ << (value.isNull() ? QVariant() : value);
      } else if (value.isNull()) {
        stream_ << QByteArray();
      } else {
        // Only QGIS can spell its own types, such as a second geometry.
        const bool own = value.userType() >= QMetaType::User;
        stream_
            << (own ? source_.fields.at(attributes_[field]).displayString(value) : value.toString()).toUtf8();
      }
    }
    return {bytes_.data().constData(), static_cast<std::size_t>(bytes_.pos())};
  }

  void decode(std::string_view bytes) {
    if (bytes.data() != bytes_.data().constData()) {
      bytes_.seek(0);
      bytes_.write(bytes.data(), static_cast<qint64>(bytes.size()));
    }
    bytes_.seek(0);
    for (const int field : kept_) {
      if (is_text(field)) {
        QByteArray text;
        stream_ >> text;
        text.isNull() ? record_->SetFieldNull(field) : record_->SetField(field, text.constData());
      } else {
        QVariant value;
        stream_ >> value;
        value.isValid() ? set_value(*record_, field, value) : record_->SetFieldNull(field);
      }
    }
  }

  const Source source_;
  const QgsAttributeList attributes_;
  Context& context_;
  OGRSpatialReference crs_;
  GDALDatasetUniquePtr file_;

  QgsFeatureIterator features_;
  QgsFeature feature_;
  std::vector<Point> parts_;  // Of feature_, not yet handed out.

  bool first_pass_ = true;
  long long count_ = 0;
  std::uint64_t skipped_ = 0;
  QStringList first_skipped_;
  Box box_;

  const std::size_t store_bytes_;
  std::optional<std::filesystem::path> scratch_;
  std::vector<int> kept_;
  std::unique_ptr<RecordStore> records_;
  QBuffer bytes_;
  QDataStream stream_{&bytes_};
  std::unique_ptr<OGRFeature> record_;
};

}  // namespace

Source::Source(const QgsFeatureSource& shown, const QgsVectorLayer* layer)
    : name(shown.sourceName()), crs(shown.sourceCrs()), count(shown.featureCount()), fields(shown.fields()) {
  if (layer == nullptr) return;
  file = file_of(*layer);
  if (layer->providerType() != "ogr" || layer->dataProvider() == nullptr) return;
  fid_field = layer->primaryKeyAttributes().value(0, -1);
  table = QgsProviderRegistry::instance()->decodeUri("ogr", layer->source()).value("layerName").toString();
  if (table.isEmpty()) {
    table = layer->dataProvider()->subLayers().value(0).section(QgsDataProvider::sublayerSeparator(), 1, 1);
  }
}

QgsAttributeList Source::attributes() const {
  QgsAttributeList indices = fields.allAttributesList();
  indices.removeAll(fid_field);
  return indices;
}

QString file_of(const QgsVectorLayer& layer) {
  return QgsProviderRegistry::instance()
      ->decodeUri(layer.providerType(), layer.source())
      .value("path")
      .toString();
}

bool is_same_file(const QString& a, const QString& b) {
  std::error_code missing;
  return std::filesystem::equivalent(a.toStdString(), b.toStdString(), missing);
}

std::unique_ptr<ogr::PointLayer> open_points(const Source& source, const Options& options, Context& context,
                                             std::size_t extra_bytes) {
  return std::make_unique<Points>(source, options, context, extra_bytes);
}

ogr::Clip read_mask(const Source& source, const QgsCoordinateReferenceSystem& crs,
                    const QgsCoordinateTransformContext& choices) {
  ogr::Clip clip;
  if (source.crs != crs) clip.polygons_crs = source.crs.toWkt(kPreferredWkt).toStdString();
  clip.operation = choices.calculateCoordinateOperation(source.crs, crs).toStdString();
  clip.operation_is_reversed = choices.mustReverseCoordinateOperation(source.crs, crs);
  QgsFeatureIterator features = source.features(QgsFeatureRequest().setNoAttributes());
  for (QgsFeature feature; features.nextFeature(feature);) {
    if (feature.geometry().isEmpty()) continue;
    const QByteArray wkb = feature.geometry().asWkb();
    clip.polygons.emplace_back(wkb.begin(), wkb.end());
  }
  if (!clip.polygons.empty()) return clip;
  const QString message = Points::tr("%1 has no polygon to cut at. Check its filter and its selection.");
  throw UsageError("clip", message.arg(source.name).toStdString());
}

}  // namespace kvoronoi::qgis
