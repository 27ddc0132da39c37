#include "source.h"

#include <ogrsf_frmts.h>
#include <qgsexpression.h>
#include <qgsgeometrycollection.h>
#include <qgsproviderregistry.h>
#include <qgsvectordataprovider.h>
#include <qgsvectorlayer.h>

#include <numeric>

#include "values.h"
#include "versions.h"

namespace kvoronoi::qgis {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(Source)
};

/// A request for the features that meet a condition. Throws UsageError for `option` if it is none.
QgsFeatureRequest meeting(const std::string& where, const Source& source, const char* option) {
  if (where.empty()) return {};
  const QgsExpression condition(QString::fromStdString(where));
  QString fault = condition.parserErrorString();
  for (const QString& field : condition.referencedColumns()) {
    if (source.fields.lookupField(field) < 0 && field != QgsFeatureRequest::ALL_ATTRIBUTES)
      fault = Text::tr("%1 has no field %2.").arg(source.name, field);
  }
  if (fault.isEmpty()) return QgsFeatureRequest(condition);
  throw UsageError(option,
                   Text::tr("Cannot filter by '%1': %2").arg(condition.expression(), fault).toStdString());
}

class Rows final : public ogr::Reader {
 public:
  Rows(Source source, const std::string& where, const Context& context)
      : source_(std::move(source)),
        filter_(meeting(where, source_, "where")),
        attributes_(source_.attributes()),
        context_(context) {
    description_.name = source_.name.toStdString();
    if (!source_.file.isEmpty()) description_.files = {source_.file.toStdString()};
    if (source_.fid_field >= 0)
      description_.fid_column = source_.fields.at(source_.fid_field).name().toStdString();
    if (source_.count >= 0 && where.empty()) description_.size_hint = unseen_ = source_.count;
    description_.can_fetch = true;
    description_.files_hold_everything = false;  // There are edits, filters and selections.
    if (source_.crs.isValid()) {
      auto crs = std::make_shared<OGRSpatialReference>(source_.crs.toWkt(kPreferredWkt).toUtf8().constData());
      crs->SetAxisMappingStrategy(OAMS_TRADITIONAL_GIS_ORDER);
      description_.crs = std::move(crs);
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
  }

  const OGRFeatureDefn& fields() override { return *record_->GetDefnRef(); }
  const OGRFieldDomain* domain(const std::string& name) const override { return file_->GetFieldDomain(name); }

  void rewind(const std::vector<int>& wanted_fields) override {
    wanted_ = wanted_fields;
    QgsAttributeList subset;
    for (const int field : wanted_) subset << attributes_[field];
    features_ = source_.features(QgsFeatureRequest(filter_).setSubsetOfAttributes(subset));
    if (!features_.isValid()) {
      throw Error(Text::tr("QGIS cannot read the layer %1. Check its source and its filter.")
                      .arg(source_.name)
                      .toStdString());
    }
  }

  bool next(ogr::Location& location) override {
    if (!features_.nextFeature(feature_)) {
      // An iterator that meets a damaged file just ends.
      if (std::exchange(unseen_, 0) > 0) {
        context_.warn(
            Text::tr("QGIS counts %1 features in %2, but gave fewer. Check that the source is not damaged.")
                .arg(QString::number(source_.count), source_.name)
                .toStdString());
      }
      return false;
    }
    --unseen_;
    location.id = feature_.id();
    location.points.clear();
    if (feature_.hasGeometry() && !add_points(*feature_.geometry().constGet(), location.points)) {
      const QByteArray wkb = feature_.geometry().asWkb();
      OGRGeometry* shape = nullptr;
      OGRGeometryFactory::createFromWkb(wkb.constData(), nullptr, &shape, wkb.size());
      if (shape == nullptr)
        throw Error(Text::tr("The geometry of feature %1 cannot be read.").arg(location.id).toStdString());
      location.shape.reset(shape);
    }
    return true;
  }

  const OGRFeature& attributes() override {
    for (const int field : wanted_) {
      const QVariant value = feature_.attribute(attributes_[field]);
      if (value.isNull()) {
        record_->SetFieldNull(field);
      } else {
        // Only QGIS can spell its own types, such as a second geometry.
        const bool own = value.userType() >= QMetaType::User;
        set_value(*record_, field, own ? source_.fields.at(attributes_[field]).displayString(value) : value);
      }
    }
    record_->SetFID(feature_.id());
    return *record_;
  }

  const OGRFeature* fetch(SiteId id) override {
    wanted_.resize(attributes_.size());
    std::iota(wanted_.begin(), wanted_.end(), 0);
    return source_.features(QgsFeatureRequest(id)).nextFeature(feature_) ? &attributes() : nullptr;
  }

 private:
  /// False if the geometry has a line or a polygon.
  static bool add_points(const QgsAbstractGeometry& geometry, std::vector<Point>& points) {
    if (geometry.isEmpty()) return true;
    const auto* point = qgsgeometry_cast<const QgsPoint*>(&geometry);
    if (point != nullptr) points.push_back({point->x(), point->y()});
    const auto* parts = qgsgeometry_cast<const QgsGeometryCollection*>(&geometry);
    for (int i = 0; parts != nullptr && i < parts->numGeometries(); ++i) {
      if (!add_points(*parts->geometryN(i), points)) return false;
    }
    return point != nullptr || parts != nullptr;
  }

  const Source source_;
  const QgsFeatureRequest filter_;
  const QgsAttributeList attributes_;
  const Context& context_;
  GDALDatasetUniquePtr file_;

  QgsFeatureIterator features_;
  QgsFeature feature_;
  long long unseen_ = 0;  // Of the features that QGIS has counted, in the first pass.
  std::vector<int> wanted_;
  std::unique_ptr<OGRFeature> record_;
};

}  // namespace

Source::Source(const QgsFeatureSource& shown, const QgsVectorLayer* layer)
    : name(shown.sourceName()), crs(shown.sourceCrs()), count(shown.featureCount()), fields(shown.fields()) {
  if (layer == nullptr) return;
  file = file_of(*layer);
  is_table = !layer->isSpatial();
  is_whole = !file.isEmpty() && layer->subsetString().isEmpty() && !layer->isModified() &&
             count == layer->featureCount();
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

void read_from(const Source& source, ogr::InputOptions& input) {
  if (source.is_table) {
    if (!source.is_whole) {
      throw UsageError("input", Text::tr("%1 has no geometry, so it is read from its file, without filters, "
                                         "selections or edits. Save it first.")
                                    .arg(source.name)
                                    .toStdString());
    }
    input.dataset = source.file.toStdString();
    input.layer = source.table.toStdString();
    return;
  }
  input.dataset = source.name.toStdString();
  input.rows = [source](const ogr::InputOptions& options, Context& context) {
    return std::make_unique<Rows>(source, options.where, context);
  };
}

QgsCoordinateReferenceSystem result_crs(const Source& source, const ogr::InputOptions& input) {
  const std::string& named = input.target_crs.empty() ? input.assigned_crs : input.target_crs;
  QgsCoordinateReferenceSystem crs = source.crs;
  if (!named.empty()) crs.createFromUserInput(QString::fromStdString(named));
  return crs;
}

ogr::Clip read_mask(const Source& source, ogr::Clip clip, const QgsCoordinateReferenceSystem& crs,
                    const QgsCoordinateTransformContext& choices) {
  const QString id = QString::fromStdString(clip.id_field);
  const int field = id.isEmpty() ? -1 : source.fields.lookupField(id);
  if (field < 0 && !id.isEmpty()) {
    throw UsageError("clip-id", Text::tr("%1 has no field '%2'. Choose from %3.")
                                    .arg(source.name, id, source.fields.names().join(", "))
                                    .toStdString());
  }
  const OGRFieldType type = field < 0 ? OFTInteger : ogr_type(source.fields.at(field)).first;
  using enum ogr::ZoneNames;
  clip.kind_of_names = type == OFTInteger || type == OFTInteger64 ? integers
                       : type == OFTReal                          ? reals
                                                                  : texts;
  if (source.crs != crs) clip.polygons_crs = source.crs.toWkt(kPreferredWkt).toStdString();
  clip.operation = choices.calculateCoordinateOperation(source.crs, crs).toStdString();
  clip.operation_is_reversed = choices.mustReverseCoordinateOperation(source.crs, crs);
  QgsFeatureIterator features = source.features(meeting(std::exchange(clip.where, {}), source, "clip-where"));
  for (QgsFeature feature; features.nextFeature(feature);) {
    if (feature.geometry().isEmpty()) continue;
    const QByteArray wkb = feature.geometry().asWkb();
    clip.polygons.emplace_back(wkb.begin(), wkb.end());
    QVariant name = field < 0 ? feature.id() : feature.attribute(field);
    if (name.userType() == QMetaType::Bool) name.convert(QMetaType::Int);
    clip.names.push_back(name.isNull() ? std::nullopt : std::optional(name.toString().toStdString()));
  }
  if (!clip.polygons.empty()) return clip;
  const QString message = Text::tr("%1 has no polygon to cut at. Check its filter and its selection.");
  throw UsageError("clip", message.arg(source.name).toStdString());
}

}  // namespace kvoronoi::qgis
