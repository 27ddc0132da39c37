// The Processing provider and its algorithms, which differ only in their words and in where their options
// start.
#include <qgsapplication.h>
#include <qgscategorizedsymbolrenderer.h>
#include <qgsexception.h>
#include <qgsprocessingalgorithm.h>
#include <qgsprocessingfeedback.h>
#include <qgsprocessingprovider.h>
#include <qgsprocessingregistry.h>
#include <qgsvectorlayer.h>

#include <QProcess>

#include "output.h"
#include "parameters.h"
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

/// What tells one algorithm from another.
struct Recipe {
  const char* id;
  DiagramType type;
  const char* name;
  const char* summary;
  const char* more;
  const char* tags;
  QVariantMap defaults{};
};

std::vector<Recipe> recipes() {
  using enum DiagramType;
  return {
      {"thiessen",
       nearest,
       QT_TRANSLATE_NOOP("Algorithm", "Thiessen polygons"),
       QT_TRANSLATE_NOOP("Algorithm",
                         "Gives each point the land that is nearest to it, with its attributes."),
       QT_TRANSLATE_NOOP("Algorithm",
                         "Longitudes and latitudes, and Web Mercator, are measured over the globe."),
       QT_TRANSLATE_NOOP("Algorithm",
                         "nearest,catchment,geodesic,globe,service area,territory,dissolve,maximum distance"),
       {{"GEOMETRY", 1}, {"DISTANCE", 2}, {"BUFFER", 10}}},
      {"weights",
       nearest,
       QT_TRANSLATE_NOOP("Algorithm", "Thiessen weights per zone"),
       QT_TRANSLATE_NOOP("Algorithm",
                         "Gives each point its share of each polygon, such as a rain gauge's of a basin."),
       QT_TRANSLATE_NOOP("Algorithm",
                         "Choose the zones under Cut at polygons. The weights are in the field share."),
       QT_TRANSLATE_NOOP("Algorithm", "thiessen weights,rainfall,precipitation,basin,watershed,zonal,share"),
       {{"GEOMETRY", 1}, {"DISTANCE", 2}, {"CLIP_MODE", 1}}},
      {"allocation",
       nearest,
       QT_TRANSLATE_NOOP("Algorithm", "Allocation to lines and polygons (tessellation)"),
       QT_TRANSLATE_NOOP("Algorithm",
                         "Gives each building, road or district the land that is nearest to it."),
       QT_TRANSLATE_NOOP("Algorithm", "A polygon keeps its own inside. No farther than limits the plots."),
       QT_TRANSLATE_NOOP(
           "Algorithm",
           "euclidean allocation,morphological tessellation,plots,footprints,lines,service area"),
       {{"GEOMETRY", 1}, {"DISTANCE", 2}, {"BUFFER", 10}, {"SITES", 1}}},
      {"nearest", nearest, QT_TRANSLATE_NOOP("Algorithm", "Voronoi diagram"),
       QT_TRANSLATE_NOOP("Algorithm", "Divides the plane by which point is nearest."),
       QT_TRANSLATE_NOOP("Algorithm", "Every point gets one cell."),
       QT_TRANSLATE_NOOP("Algorithm",
                         "nearest,catchment,allocation,service area,thiessen weights,largest empty circle")},
      {"farthest", farthest, QT_TRANSLATE_NOOP("Algorithm", "Farthest-point Voronoi diagram"),
       QT_TRANSLATE_NOOP("Algorithm", "Divides the plane by which point is farthest."),
       QT_TRANSLATE_NOOP("Algorithm",
                         "In the plane, only the corners of the points' convex hull get a cell."),
       QT_TRANSLATE_NOOP("Algorithm", "farthest,furthest,smallest enclosing circle")},
      {"higherorder", higher_order, QT_TRANSLATE_NOOP("Algorithm", "Higher-order Voronoi diagrams"),
       QT_TRANSLATE_NOOP("Algorithm",
                         "Divides the plane by which k points are nearest, for each order k up to K."),
       QT_TRANSLATE_NOOP("Algorithm", "All orders go to one layer, in which the field k tells them apart."),
       QT_TRANSLATE_NOOP("Algorithm", "order-k,k nearest,backup cover,ranks,second nearest")},
  };
}

class Algorithm final : public QgsProcessingAlgorithm {
  Q_DECLARE_TR_FUNCTIONS(Algorithm)

 public:
  explicit Algorithm(Recipe recipe) : recipe_(std::move(recipe)) {}

  QString name() const override { return recipe_.id; }
  QString displayName() const override { return tr(recipe_.name); }
  QString shortDescription() const override { return tr(recipe_.summary); }
  QString shortHelpString() const override {
    return shortDescription() + "\n" + tr(recipe_.more) + "\n" +
           tr("A cell names its points in the field sites. An edge names the two points that it is equally "
              "far from in site_a and site_b, and those that are closer in closer.\nThe result is exact, "
              "also for points on a grid, a circle or a line. Coincident points count once. A layer of any "
              "size is processed within the memory limit, but a temporary output is itself held in memory: "
              "for a large one, choose a GeoPackage, which is also the fastest.");
  }
  QStringList tags() const override {
    return (tr("voronoi,thiessen,dirichlet,tessellation,polygons,cells,edges,proximity,") + tr(recipe_.tags))
        .split(',');
  }
  QIcon icon() const override { return QIcon(ui::kIcon); }
  QString svgIconPath() const override { return ui::kIcon; }

 private:
  QgsProcessingAlgorithm* createInstance() const override { return new Algorithm(recipe_); }

  void add(QgsProcessingParameterDefinition* parameter, const QString& help) {
    parameter->setHelp(help);
    addParameter(parameter);
  }

  void initAlgorithm(const QVariantMap& /*configuration*/) override {
    add(new QgsProcessingParameterFeatureSource("INPUT", tr("Input layer"),
                                                {static_cast<int>(kLayerOrTable)}),
        tr("The points, a table with coordinate columns, or with SITES lines or polygons. Each part of a "
           "multipoint counts; Z and M are "
           "ignored."));
    for (const ogr::OptionSpec& option : ogr::option_table()) {
      if (option.name == "type" ||
          (option.name.ends_with("-order") && recipe_.type != DiagramType::higher_order))
        continue;
      QgsProcessingParameterDefinition* parameter = make_parameter(option, recipe_.type);
      if (parameter == nullptr) continue;
      parameter->setDefaultValue(recipe_.defaults.value(parameter->name(), parameter->defaultValue()));
      addParameter(parameter);
    }
    add(new QgsProcessingParameterFeatureSink("OUTPUT", displayName(), kAnyLayer),
        tr("The result, in the CRS of the points unless a target CRS is given."));
  }

  bool prepareAlgorithm(const QVariantMap& values, QgsProcessingContext& processing,
                        QgsProcessingFeedback* /*feedback*/) override try {
    inputs_ = {source(values, "INPUT", processing)};
    if (is_given(values.value("MASK"))) inputs_.push_back(source(values, "MASK", processing));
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
      context.on_warning = [&](const std::string& text) { feedback->pushWarning(respelled(text)); };
      context.on_note = [&](const std::string& text) { feedback->pushInfo(respelled(text)); };
      context.on_progress = [&](Stage stage, double done) {
        if (progress.advance(stage, done)) feedback->setProgress(progress.percent);
        if (feedback->isCanceled()) context.cancel();
      };
    }
    // A model keeps its algorithms until it ends, and need not keep their layers open that long.
    const std::vector<Source> inputs = std::move(inputs_);
    const Source& points = inputs.front();
    ogr::Job job = job_;
    read_from(points, job.input);
    if (inputs.size() > 1) {
      job.layers.clip = read_mask(inputs.back(), job.layers.clip, result_crs(points, job.input),
                                  processing.transformContext());
    }
    const QString result = output_->write(points, job, context, processing);
    if (processing.willLoadLayerOnCompletion(result)) {
      processing.layerToLoadOnCompletionDetails(result).setPostProcessor(new Presenter(job_.options));
    }
    if (feedback != nullptr) feedback->setProgress(100);
    return {{"OUTPUT", result}};
  } catch (const std::exception& error) {
    fail(error);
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
    job_ = {};
    job_.options.type = recipe_.type;
    job_.options.scratch = QgsProcessingUtils::tempFolder().toStdString();
    // An extent is in the result's CRS, which the options for the input decide.
    for (const bool input : {true, false}) {
      const QgsCoordinateReferenceSystem crs = result_crs(inputs_.front(), job_.input);
      for (const ogr::OptionSpec& option : ogr::option_table()) {
        const auto* parameter = parameterDefinition(QString::fromStdString(option.parameter()));
        if (parameter == nullptr || (option.group == ogr::OptionSpec::Group::input) != input) continue;
        const QString written = written_value(option, parameter, values, crs, processing);
        for (const QString& item : option.type == ogr::OptionSpec::Type::list
                                       ? QProcess::splitCommand(written)
                                       : QStringList(written)) {
          if (!item.isEmpty()) option.set(job_, item.toStdString());
        }
      }
    }
    validate(job_.options);
  }

  /// QGIS catches only its own exceptions. One that a parameter causes gets that parameter's name.
  [[noreturn]] void fail(const std::exception& error) const {
    QString message = respelled(error.what());
    if (const auto* usage = dynamic_cast<const UsageError*>(&error)) {
      const QString name = respelled(" --" + usage->option()).trimmed();
      if (parameterDefinition(name) != nullptr) message.prepend(name + ": ");
    } else if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr) {
      message = tr("The machine is out of memory. Give a lower memory limit, and write to a file.");
    }
    throw QgsProcessingException(message);
  }

  const Recipe recipe_;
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
    for (const Recipe& recipe : recipes()) addAlgorithm(new Algorithm(recipe));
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
