#include "file_host.h"

#include <ogrsf_frmts.h>

#include <QComboBox>
#include <QCoreApplication>
#include <QFileDialog>
#include <QLineEdit>
#include <QSettings>

#include "widgets.h"

namespace kvoronoi::ui {
namespace {

/// The layers of a file that may hold geometries of this type, and after points, those that may be taken as
/// shapes. None if the format has just one layer, since some of those are slow to open.
QStringList layers_of(const QString& file, OGRwkbGeometryType wanted) {
  const QByteArray name = file.toUtf8();
  const CPLErrorHandlerPusher quiet(CPLQuietErrorHandler);  // The core reports them when it opens the file.
  GDALDriverH driver = GDALIdentifyDriverEx(name.data(), GDAL_OF_VECTOR, nullptr, nullptr);
  if (driver == nullptr || GDALGetMetadataItem(driver, GDAL_DCAP_MULTIPLE_VECTOR_LAYERS, nullptr) == nullptr)
    return {};
  const GDALDatasetUniquePtr dataset(GDALDataset::Open(name.data(), GDAL_OF_VECTOR));
  if (!dataset) return {};
  QStringList names, shapes;
  for (OGRLayer* layer : dataset->GetLayers()) {
    const OGRwkbGeometryType type = wkbFlatten(OGR_GT_GetLinear(layer->GetGeomType()));
    if (type == wanted || type == OGR_GT_GetCollection(wanted) || type == wkbUnknown) {
      names << layer->GetName();
    } else if (wanted == wkbPoint && type != wkbNone) {
      shapes << layer->GetName();
    }
  }
  return names + shapes;
}

/// A file, and under it a choice of layers if it has several.
class FilePicker {
  Q_DECLARE_TR_FUNCTIONS(FilePicker)

 public:
  QWidget* make(const QString& name, const QString& start, OGRwkbGeometryType type, Host* host,
                const std::function<void()>& changed) {
    file_ = named<QLineEdit>(name, start);
    QPushButton* browse = side_button(tr("Browse…"));
    layer_ = named<QComboBox>(name + "-layer");
    layer_->setAccessibleName(tr("Layer"));
    QWidget* whole = joined<QVBoxLayout>({joined({file_, browse}), layer_});
    list_layers(type);

    QObject::connect(file_, &QLineEdit::textChanged, host, [=, this] {
      list_layers(type);
      changed();
    });
    QObject::connect(layer_, &QComboBox::currentIndexChanged, host, changed);
    QObject::connect(browse, &QPushButton::clicked, host, [this] {
      const char* const key = "kvoronoi/input-folder";
      const QString file = QFileDialog::getOpenFileName(file_, tr("Open"), QSettings().value(key).toString());
      if (file.isEmpty()) return;
      QSettings().setValue(key, QFileInfo(file).path());
      file_->setText(file);
    });
    return whole;
  }

  /// Throws UsageError for `option` unless the file exists. So nothing is opened while its name is typed.
  std::string file(const char* option, const QString& if_empty) const {
    if (!QFileInfo::exists(file_->text())) {
      throw UsageError(option,
                       (file_->text().isEmpty() ? if_empty : tr("There is no such file.")).toStdString());
    }
    return QFileInfo(file_->text()).absoluteFilePath().toStdString();
  }
  std::string layer() const { return layer_->currentText().toStdString(); }

 private:
  void list_layers(OGRwkbGeometryType type) {
    const QSignalBlocker quiet(layer_);
    layer_->clear();
    if (QFileInfo::exists(file_->text())) layer_->addItems(layers_of(file_->text(), type));
    layer_->setVisible(layer_->count() > 1);
  }

  QLineEdit* file_ = nullptr;
  QComboBox* layer_ = nullptr;
};

class FileHost final : public Host {
  Q_DECLARE_TR_FUNCTIONS(FileHost)

 public:
  explicit FileHost(QString start) : start_(std::move(start)) { GDALAllRegister(); }

  QWidget* make_points_picker(std::function<void()> changed) override {
    return points_.make("input", start_, wkbPoint, this, changed);
  }

  QWidget* make_mask_picker(std::function<void()> changed) override {
    return mask_.make("clip", {}, wkbPolygon, this, changed);
  }

  void add_points(Request& request) const override {
    request.job.input.dataset = points_.file("input", tr("Choose a point layer, or a table of coordinates."));
    request.job.input.layer = points_.layer();
  }

  void add_mask(Request& request) const override {
    request.job.layers.clip.dataset = mask_.file("clip", tr("Choose a polygon layer."));
    request.job.layers.clip.layer = mask_.layer();
  }

 private:
  const QString start_;
  FilePicker points_;
  FilePicker mask_;
};

}  // namespace

std::unique_ptr<Host> make_file_host(const QString& points) { return std::make_unique<FileHost>(points); }

}  // namespace kvoronoi::ui
