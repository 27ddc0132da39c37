#include "output.h"

#include <qgsdatasourceuri.h>
#include <qgsprocessingcontext.h>
#include <qgsproject.h>
#include <qgsvectorlayer.h>

#include <QFileInfo>

#include "source.h"
#include "values.h"
#include "versions.h"

namespace kvoronoi::qgis {
namespace {

struct Text {
  Q_DECLARE_TR_FUNCTIONS(Output)
};

QgsProcessingOutputLayerDefinition definition_of(const QVariant& value) {
  if (value.userType() == qMetaTypeId<QgsProcessingOutputLayerDefinition>()) {
    return value.value<QgsProcessingOutputLayerDefinition>();
  }
  return value.userType() == qMetaTypeId<QgsProperty>()
             ? QgsProcessingOutputLayerDefinition(value.value<QgsProperty>())
             : QgsProcessingOutputLayerDefinition(value.toString());
}

/// Looking attributes up in a scratch file costs more than the whole diagram, which hardly slows in less
/// memory. So if half of the limit may hold them, this takes it from the job, and returns it.
std::size_t set_aside_for_attributes(const Source& source, ogr::Job& job) {
  constexpr std::size_t kShortRecordBytes = 100;
  Options& options = job.options;
  const std::size_t half = budget(options).total_bytes / 2;
  const bool copied = job.layers.attributes && options.polygons() && options.max_order == 1;
  if (!copied || options.workspace || half < kMinMemory ||
      static_cast<std::size_t>(source.count) > half / kShortRecordBytes)
    return 0;
  options.memory = half;
  return half;
}

/// The core's fields as QGIS's. Copied attributes keep the very types that they had.
QgsFields sink_fields(const ogr::Layers& layers, const Source& source) {
  OGRFeature blank(&layers.definition(0));
  const QgsFields converted = QgsOgrUtils::readOgrFields(OGRFeature::ToHandle(&blank), utf8());
  const QgsAttributeList attributes = source.attributes();
  QgsFields fields;
  for (int i = 0; i < converted.count(); ++i) {
    QgsField field = converted.at(i);
    if (const int copied = layers.source_of_field(i); copied >= 0 && !source.is_table) {
      const QgsField original = source.fields.at(attributes[copied]);
      field = QgsField(field.name(), original.type(), original.typeName(), original.length(),
                       original.precision(), original.comment(), original.subType());
      field.setAlias(original.alias());
      field.setEditorWidgetSetup(original.editorWidgetSetup());
    }
    fields.append(field);
  }
  return fields;
}

}  // namespace

Output::Output(const QgsProcessingParameterDefinition& parameter, QVariant value,
               const std::vector<Source>& inputs, QgsProcessingContext& processing)
    : parameter_(parameter), value_(std::move(value)) {
  const QgsProcessingOutputLayerDefinition wanted = definition_of(value_);
  if (wanted.useRemapping()) return;  // It appends to a layer.
  QString file = wanted.sink.valueAsString(processing.expressionContext());
  if (file.isEmpty() || file == QgsProcessing::TEMPORARY_OUTPUT) return;
  if (file.startsWith("ogr:")) {
    const QgsDataSourceUri uri(file.mid(4));
    file = uri.database();
    table_ = uri.table();
  } else if (file.indexOf(':') > 1 && !file.startsWith('/')) {
    return;  // It is for another provider.
  } else if (QFileInfo(file).suffix().isEmpty()) {
    file += ".gpkg";  // As QGIS would.
  }
  for (const Source& input : inputs) {
    if (!is_same_file(input.file, file) ||
        (!table_.isEmpty() && table_.compare(input.table, Qt::CaseInsensitive) != 0))
      continue;
    throw UsageError("output", Text::tr("The output would replace the layer %1 in %2. Choose another name.")
                                   .arg(input.name, file)
                                   .toStdString());
  }
  if (file.endsWith(".gpkg", Qt::CaseInsensitive) && !file.startsWith("/vsi")) geopackage_ = file;
}

QString Output::write(const Source& source, ogr::Job job, Context& context,
                      QgsProcessingContext& processing) const {
  job.input.extra_bytes = set_aside_for_attributes(source, job);
  if (geopackage_.isEmpty()) {
    job.layers.single_layer = "output";
    const std::unique_ptr<ogr::PointLayer> points = ogr::open_points(job.input, job.options, context);
    ogr::Layers layers(*points, job.options, job.layers, context);
    QgsCoordinateReferenceSystem crs = result_crs(source, job.input);
    if (const OGRSpatialReference* found = layers.definition(0).GetGeomFieldDefn(0)->GetSpatialRef();
        found != nullptr && !crs.isValid())
      crs = QgsOgrUtils::OGRSpatialReferenceToCrs(
          OGRSpatialReference::ToHandle(const_cast<OGRSpatialReference*>(found)));
    return write_to_sink(source, crs, layers, processing);
  }

  const QgsProcessingOutputLayerDefinition wanted = definition_of(value_);
  const QString table = table_.isEmpty() ? wanted.createOptions.value("layerName").toString() : table_;
  job.layers.single_layer =
      (table.isEmpty() ? QFileInfo(geopackage_).completeBaseName() : table).toStdString();
  job.output.dataset = geopackage_.toStdString();
  job.output.format = "GPKG";
  job.output.overwrite = true;
  job.output.update = !table_.isEmpty();
  ogr::run(job, context);

  QString result = table.isEmpty() ? geopackage_ : geopackage_ + "|layername=" + table;
  if (wanted.destinationProject != nullptr) {
    const QString name = wanted.destinationName.isEmpty() ? parameter_.description() : wanted.destinationName;
    processing.addLayerToLoadOnCompletion(
        result, {name, wanted.destinationProject, parameter_.name(), QgsProcessingUtils::LayerHint::Vector});
  }
  return result;
}

QString Output::write_to_sink(const Source& source, const QgsCoordinateReferenceSystem& crs,
                              ogr::Layers& layers, QgsProcessingContext& processing) const {
  // Opening the sink destroys the previous output, so the input gets its chance to fail first.
  ogr::FeatureStream stream = layers.features();
  OGRFeatureDefn& layer = layers.definition(0);
  const QgsFields fields = sink_fields(layers, source);
  QString result;
  const std::unique_ptr<QgsFeatureSink> sink(QgsProcessingParameters::parameterAsSink(
      &parameter_, value_, fields, QgsOgrUtils::ogrGeometryTypeToQgsWkbType(layer.GetGeomType()), crs,
      processing, result));
  if (!sink) throw UsageError("output", Text::tr("Name a file or a layer to write to.").toStdString());
  const auto check = [&](bool written) {
    if (!written)
      throw Error(Text::tr("Cannot write to %1: %2").arg(result, sink->lastError()).toStdString());
  };

  QgsFeature feature(fields);
  while (stream.next()) {
    for (int i = 0; i < fields.count(); ++i)
      feature.setAttribute(i, get_value(stream.values(), i, fields.at(i)));
    QgsGeometry geometry;
    geometry.fromWkb(QByteArray::fromRawData(reinterpret_cast<const char*>(stream.wkb().data()),
                                             static_cast<int>(stream.wkb().size())));
    feature.setGeometry(geometry);
    check(sink->addFeature(feature, QgsFeatureSink::FastInsert));
  }
  check(finish(*sink));
  return result;
}

}  // namespace kvoronoi::qgis
