// The Processing provider and its three algorithms, which differ only in the type of their diagram.
#include <qgsapplication.h>
#include <qgscategorizedsymbolrenderer.h>
#include <qgsexception.h>
#include <qgsprocessingalgorithm.h>
#include <qgsprocessingfeedback.h>
#include <qgsprocessingprovider.h>
#include <qgsprocessingregistry.h>
#include <qgsvectorlayer.h>

#include "output.h"
#include "progress.h"
#include "source.h"
#include "style.h"
#include "symbols.h"
#include "versions.h"

namespace kvoronoi::qgis {
namespace {

constexpr const char* kProviderId = "kvoronoi";

/// Readies a result that is added to the project: if it has several orders, each gets its colour.
class Presenter final : public QgsProcessingLayerPostProcessorInterface {
 public:
  explicit Presenter(Options options) : options_(std::move(options)) {}

  void postProcessLayer(QgsMapLayer* layer, QgsProcessingContext& /*processing*/,
                        QgsProcessingFeedback* /*feedback*/) override {
    auto* vector = qobject_cast<QgsVectorLayer*>(layer);
    if (vector == nullptr) return;
    vector->reload();  // The project may have had the layer already, from a file that has now been replaced.
    if (options_.min_order == options_.max_order) return;
    QgsCategoryList orders;
    for (int k = options_.min_order; k <= options_.max_order; ++k) {
      orders << QgsRendererCategory(k, make_symbol(k, options_), order_name(k, options_));
    }
    vector->setRenderer(new QgsCategorizedSymbolRenderer("k", orders));
  }

 private:
  Options options_;
};

class Algorithm final : public QgsProcessingAlgorithm {
  Q_DECLARE_TR_FUNCTIONS(Algorithm)

 public:
  explicit Algorithm(DiagramType type) : type_(type) {}

  QString name() const override { return by_type("nearest", "farthest", "higherorder"); }
  QString displayName() const override {
    return by_type(tr("Voronoi diagram"), tr("Farthest-point Voronoi diagram"),
                   tr("Higher-order Voronoi diagrams"));
  }
  QString shortDescription() const override {
    return by_type(tr("Divides the plane by which point is nearest (Thiessen polygons)."),
                   tr("Divides the plane by which point is farthest."),
                   tr("Divides the plane by which k points are nearest, for each order k up to K."));
  }
  QString shortHelpString() const override {
    return shortDescription() + "\n" +
           by_type(tr("Every point gets one cell."),
                   tr("Only the corners of the points' convex hull get a cell."),
                   tr("All orders go to one layer, in which the field k tells them apart.")) +
           "\n" +
           tr("A cell names its points in the field sites. An edge names the two points that it is equally "
              "far from in site_a and site_b, and those that are closer in closer.\nThe result is exact, "
              "also for points on a grid, a circle or a line. Coincident points count once. A layer of any "
              "size is processed within the memory limit, but a temporary output is itself held in memory: "
              "for a large one, choose a GeoPackage, which is also the fastest.");
  }
  QStringList tags() const override {
    return (tr("voronoi,thiessen,dirichlet,tessellation,polygons,cells,edges,proximity,") +
            by_type(tr("nearest,catchment"), tr("farthest,furthest"), tr("order-k,k nearest,backup")))
        .split(',');
  }
  QIcon icon() const override { return QIcon(ui::kIcon); }
  QString svgIconPath() const override { return ui::kIcon; }

 private:
  QString by_type(const QString& nearest, const QString& farthest, const QString& higher) const {
    return type_ == DiagramType::nearest ? nearest : type_ == DiagramType::farthest ? farthest : higher;
  }

  QgsProcessingAlgorithm* createInstance() const override { return new Algorithm(type_); }

  void add(QgsProcessingParameterDefinition* parameter, const QString& help) {
    parameter->setHelp(help);
    addParameter(parameter);
  }
  void add_advanced(QgsProcessingParameterDefinition* parameter, const QString& help) {
    parameter->setFlags(parameter->flags() | kAdvanced);
    add(parameter, help);
  }

  void initAlgorithm(const QVariantMap& /*configuration*/) override {
    using Number = QgsProcessingParameterNumber;
    constexpr bool kOptional = true;
    add(new QgsProcessingParameterFeatureSource("INPUT", tr("Input layer"), {static_cast<int>(kPointLayer)}),
        tr("The points. Each part of a multipoint counts; Z and M are ignored."));
    if (type_ == DiagramType::higher_order) {
      add(new Number("MAX_ORDER", tr("Highest order (K)"), kInteger, 2, !kOptional, 1, kMaxOrder),
          tr("A cell of order k is the region with the same k nearest points. Order k has about 2k - 1 cells "
             "for each point."));
      add(new Number("MIN_ORDER", tr("Lowest order"), kInteger, 1, !kOptional, 1, kMaxOrder),
          tr("The orders below this one are left out."));
    }
    add(new QgsProcessingParameterEnum("GEOMETRY", tr("Geometry"),
                                       {tr("Edges (lines)"), tr("Cells (polygons)")}, false, 0),
        tr("The lines between the cells, each once, or the cells themselves."));
    add(new Number("BUFFER", tr("Buffer region (% of extent)"), kDouble, 0, !kOptional, 0),
        tr("The diagram is cut at the points' bounding box, grown on each side by this share of its width "
           "and height."));
    add(new QgsProcessingParameterExtent("EXTENT", tr("Cut at an extent"), {}, kOptional),
        tr("Takes the place of the buffer region. Points outside it still count."));
    add(new QgsProcessingParameterFeatureSource("MASK", tr("Cut at polygons"),
                                                {static_cast<int>(kPolygonLayer)}, {}, kOptional),
        tr("A study area, in any CRS. Takes the place of the buffer region. Points outside it still count."));
    add(new QgsProcessingParameterField("ID_FIELD", tr("Name the points by"), {}, "INPUT", kAnyField, false,
                                        kOptional),
        tr("The field whose values stand for the points in the output. Without one, their feature ids do."));
    add(new QgsProcessingParameterBoolean("COPY_ATTRIBUTES", tr("Copy attributes from input features"), true),
        tr("Gives each cell of order 1, and each farthest cell, the attributes of its point."));

    add_advanced(
        new QgsProcessingParameterString("MEMORY", tr("Memory limit"), {}, false, kOptional),
        tr("A size such as 64M or 2G; a bare number is megabytes. Without a limit or a workspace: %1.")
            .arg(QString::fromStdString(format_memory(kDefaultMemory))));
    add_advanced(new Number("WORKSPACE", tr("Workspace (s, in points)"), kInteger, {}, kOptional, 1),
                 tr("The memory limit in another unit; at least the square of the highest order. Give only "
                    "one of the two."));
    add_advanced(
        new QgsProcessingParameterEnum("ENGINE", tr("Engine"), {"tiled", "scan"}, false, 0),
        tr("tiled reads the layer once, and may use a temporary file. scan needs none, but reads the layer "
           "many times and gives only edges."));
    auto* snap = new QgsProcessingParameterDistance("SNAP", tr("Snap the points to a grid of"), 0, "INPUT",
                                                    !kOptional, 0);
    add_advanced(
        snap, tr("Rounds the coordinates first, so that near-duplicates merge. 0 leaves them as they are."));
    add_advanced(new QgsProcessingParameterBoolean("NO_CLIP", tr("Leave the edges uncut"), false),
                 tr("Gives every edge whole, and each ray a finite length. Not for cells."));

    add(new QgsProcessingParameterFeatureSink("OUTPUT", displayName(), kAnyLayer),
        tr("The edges or cells, in the CRS of the points."));
  }

  bool prepareAlgorithm(const QVariantMap& values, QgsProcessingContext& processing,
                        QgsProcessingFeedback* /*feedback*/) override try {
    inputs_ = {source(values, "INPUT", processing)};
    if (is_given(values, "MASK")) inputs_.push_back(source(values, "MASK", processing));
    read_options(values, processing);
    output_ =
        std::make_unique<Output>(*parameterDefinition("OUTPUT"), values.value("OUTPUT"), inputs_, processing);
    return true;
  } catch (const std::exception& error) {
    fail(error);
  }

  QVariantMap processAlgorithm(const QVariantMap& /*values*/, QgsProcessingContext& processing,
                               QgsProcessingFeedback* feedback) override try {
    Context context;
    ui::Progress progress;
    if (feedback != nullptr) {
      context.on_warning = [&](const std::string& text) {
        feedback->pushWarning(QString::fromStdString(text));
      };
      context.on_note = [&](const std::string& text) { feedback->pushInfo(QString::fromStdString(text)); };
      context.on_progress = [&](Stage stage, double done) {
        if (progress.advance(stage, done)) feedback->setProgress(progress.percent);
        if (feedback->isCanceled()) context.cancel();
      };
    }
    // A model keeps its algorithms until it ends, and need not keep their layers open that long.
    const std::vector<Source> inputs = std::move(inputs_);
    const Source& points = inputs.front();
    if (inputs.size() > 1)
      job_.layers.clip = read_mask(inputs.back(), points.crs, processing.transformContext());
    const QString result = output_->write(points, job_, context, processing);
    if (processing.willLoadLayerOnCompletion(result)) {
      processing.layerToLoadOnCompletionDetails(result).setPostProcessor(new Presenter(job_.options));
    }
    if (feedback != nullptr) feedback->setProgress(100);
    return {{"OUTPUT", result}};
  } catch (const std::exception& error) {
    fail(error);
  }

  static bool is_given(const QVariantMap& values, const QString& name) {
    const QVariant value = values.value(name);
    return !value.isNull() && value != QVariant("");
  }

  Source source(const QVariantMap& values, const QString& name, QgsProcessingContext& processing) const {
    const std::shared_ptr<QgsProcessingFeatureSource> shown(parameterAsSource(values, name, processing));
    if (!shown) throw QgsProcessingException(invalidSourceError(values, name));
    QVariant layer = values.value(name);
    if (layer.userType() == qMetaTypeId<QgsProcessingFeatureSourceDefinition>()) {
      layer = QVariant::fromValue(layer.value<QgsProcessingFeatureSourceDefinition>().source);
    }
    Source result(*shown, parameterAsVectorLayer({{name, layer}}, name, processing));
    result.features = [shown](const QgsFeatureRequest& request) {
      return shown->getFeatures(request, kSkipValidityChecks);
    };
    return result;
  }

  void read_options(const QVariantMap& values, QgsProcessingContext& processing) {
    const Source& points = inputs_.front();
    Options& options = job_.options;
    options.type = type_;
    if (type_ == DiagramType::higher_order) {
      options.max_order = parameterAsInt(values, "MAX_ORDER", processing);
      options.min_order = parameterAsInt(values, "MIN_ORDER", processing);
    }
    options.geometry =
        parameterAsEnum(values, "GEOMETRY", processing) == 1 ? Geometry::cells : Geometry::edges;
    options.engine = parameterAsEnum(values, "ENGINE", processing) == 1 ? Engine::scan : Engine::tiled;
    options.buffer_percent = parameterAsDouble(values, "BUFFER", processing);
    options.snap = parameterAsDouble(values, "SNAP", processing);
    options.no_clip = parameterAsBoolean(values, "NO_CLIP", processing);
    options.scratch = QgsProcessingUtils::tempFolder().toStdString();
    if (is_given(values, "EXTENT")) {
      const QgsRectangle box = parameterAsExtent(values, "EXTENT", processing, points.crs);
      options.extent = Box{box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()};
    }
    if (is_given(values, "WORKSPACE"))
      options.workspace = std::max(parameterAsInt(values, "WORKSPACE", processing), 0);
    if (const QString size = parameterAsString(values, "MEMORY", processing).trimmed(); !size.isEmpty()) {
      options.memory = parse_memory((size.back().isDigit() ? size + 'M' : size).toStdString());
    }
    validate(options);

    job_.layers.attributes = parameterAsBoolean(values, "COPY_ATTRIBUTES", processing);
    const QString id_field = parameterAsString(values, "ID_FIELD", processing);
    if (points.fid_field < 0 || points.fields.lookupField(id_field) != points.fid_field) {
      job_.layers.id_field = id_field.toStdString();
    }
  }

  /// QGIS catches only its own exceptions. One that a parameter causes gets that parameter's name.
  [[noreturn]] void fail(const std::exception& error) const {
    QString message = QString::fromUtf8(error.what());
    if (const auto* usage = dynamic_cast<const UsageError*>(&error)) {
      const QString option = QString::fromStdString(usage->option());
      const QString name = option == "clip" ? "MASK" : option.toUpper().replace('-', '_');
      if (parameterDefinition(name) != nullptr) message.prepend(name + ": ");
    } else if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
      message = tr("The machine is out of memory. Give a lower memory limit, and write to a file.");
    }
    throw QgsProcessingException(message);
  }

  const DiagramType type_;
  std::vector<Source> inputs_;  // The points, then the mask if there is one.
  ogr::Job job_;
  std::unique_ptr<Output> output_;
};

class Provider final : public QgsProcessingProvider {
 public:
  QString id() const override { return kProviderId; }
  QString name() const override { return kProviderId; }
  QString versionInfo() const override { return KVORONOI_VERSION; }
  QIcon icon() const override { return QIcon(ui::kIcon); }
  QString svgIconPath() const override { return ui::kIcon; }

 private:
  void loadAlgorithms() override {
    using enum DiagramType;
    for (const DiagramType type : {nearest, farthest, higher_order}) addAlgorithm(new Algorithm(type));
  }
};

}  // namespace

/// These are what __init__.py calls.
extern "C" Q_DECL_EXPORT void kvoronoi_add_provider() {
  QgsProcessingRegistry& registry = *QgsApplication::processingRegistry();
  if (registry.providerById(kProviderId) == nullptr) registry.addProvider(new Provider);
}

extern "C" Q_DECL_EXPORT void kvoronoi_remove_provider() {
  QgsApplication::processingRegistry()->removeProvider(kProviderId);
}

}  // namespace kvoronoi::qgis
