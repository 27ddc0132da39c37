#include "form.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QSettings>
#include <QSpinBox>

#include "kvoronoi/ogr/option_table.h"
#include "widgets.h"

namespace kvoronoi::ui {
namespace {

constexpr double kMegabyte = 1 << 20;

/// The names of the widgets whose values last, with the property that holds each. Those that would not suit
/// other points, such as the rectangle, do not.
constexpr std::pair<const char*, const char*> kRemembered[] = {
    {"type", "currentIndex"},     {"max-order", "value"},     {"min-order", "value"},
    {"geometry", "currentIndex"}, {"attributes", "checked"},  {"boundary", "currentIndex"},
    {"buffer", "value"},          {"engine", "currentIndex"}, {"workspace", "value"}};

QString setting(const char* name) { return QString("kvoronoi/") + name; }

QComboBox* choice(const char* name, const QStringList& items) {
  auto* box = named<QComboBox>(name);
  box->addItems(items);
  return box;
}

template <class Spin, class Number>
Spin* spin(const char* name, Number least, Number most, Number value, const QString& suffix = {}) {
  auto* box = named<Spin>(name);
  box->setRange(least, most);
  box->setValue(value);
  box->setSuffix(suffix);
  box->setGroupSeparatorShown(true);
  return box;
}

QLabel* inline_label(const QString& text, QWidget* buddy) {
  auto* label = new QLabel(text);
  label->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Preferred);
  label->setBuddy(buddy);
  return label;
}

}  // namespace

Form::Form(Host& host, std::function<void(bool)> changed)
    : host_(host), changed_(std::move(changed)), grid_(new QGridLayout(this)) {
  grid_->setContentsMargins(0, 0, 6, 0);
  grid_->setColumnStretch(1, 1);
  grid_->setVerticalSpacing(fontMetrics().height() / 2);
  add_row({"input", "layer", "where", "oo", "xy", "a_srs", "t_srs", "snap"}, tr("&Points"),
          host.make_points_picker([this] { changed_(true); }),
          tr("Each part of a multipoint counts; Z and M are ignored."));
  add_diagram_rows();
  add_boundary_rows();
  add_resource_rows();
  add_output_row();
  grid_->setRowStretch(grid_->rowCount(), 1);
  setFocusProxy(rows_.front().field);
  restore();
  show_megabytes();
  adapt();
  watch();
}

void Form::add_row(const QStringList& options, const QString& label, QWidget* field, const QString& help) {
  const Row& row =
      rows_.emplace_back(Row{options, new QLabel(label), field, named<QLabel>(options[0] + "-problem")});
  const int line = grid_->rowCount();
  QWidget* first = field;
  while (first->focusProxy() != nullptr) first = first->focusProxy();
  row.label->setBuddy(first);
  row.label->setMinimumHeight(QLineEdit().sizeHint().height());
  field->setToolTip(help);
  row.problem->setTextFormat(Qt::PlainText);
  row.problem->setWordWrap(true);
  row.problem->setMinimumWidth(1);  // A long path must not widen the form.
  row.problem->setTextInteractionFlags(Qt::TextSelectableByMouse);
  row.problem->setStyleSheet(palette().color(QPalette::Window).lightness() < 128 ? "color: #ff8a80"
                                                                                 : "color: #b3261e");
  row.problem->hide();
  grid_->addWidget(row.label, line, 0, Qt::AlignTop);
  grid_->addWidget(field, line, 1);
  grid_->addWidget(row.problem, line + 1, 1);
}

void Form::add_diagram_rows() {
  // The items of a choice are in the order of its enum.
  type_ = choice("type", {tr("Nearest point"), tr("Farthest point"), tr("Higher orders (k nearest points)")});
  add_row({"type"}, tr("&Diagram"), type_, tr("What the places in one cell have in common."));

  max_order_ = spin<QSpinBox>("max-order", 1, kMaxOrder, 3);
  min_order_ = spin<QSpinBox>("min-order", 1, kMaxOrder, 1);
  add_row({"max-order", "min-order"}, tr("Highest order &K"),
          joined({max_order_, inline_label(tr("&Lowest"), min_order_), min_order_}),
          tr("A cell of order k is the region with the same k nearest points."));

  geometry_ = choice("geometry", {tr("Edges (lines)"), tr("Cells (polygons)")});
  attributes_ = named<QCheckBox>("attributes", tr("Copy &attributes"));
  attributes_->setChecked(true);
  attributes_->setToolTip(
      tr("Gives each cell of order 1, and each farthest cell, the attributes of its point."));
  add_row({"geometry"}, tr("&Geometry"), joined({geometry_, attributes_}),
          tr("The lines between the cells, or the cells themselves."));

  id_field_ = choice("id-field", {tr("Feature id")});
  add_row({"id-field"}, tr("&Name points by"), id_field_, tr("What stands for a point in the output."));
}

void Form::add_boundary_rows() {
  boundary_ = choice("boundary", {tr("Box around the points"), tr("Rectangle"), tr("Polygon layer"),
                                  tr("None (edges only)")});
  add_row({"no-clip"}, tr("&Boundary"), boundary_,
          tr("Where the diagram is cut. Points outside it still count."));

  buffer_ = spin<QDoubleSpinBox>("buffer", 0.0, 1e6, Options().buffer_percent, tr(" %"));
  buffer_->setDecimals(1);
  add_row({"buffer"}, tr("B&uffer"), buffer_,
          tr("The box grows on each side by this share of its width and height."));

  extent_ = named<QLineEdit>("extent");
  extent_->setPlaceholderText(tr("xmin ymin xmax ymax"));
  QPushButton* visible = side_button(tr("Map &view"));
  connect(visible, &QPushButton::clicked, this, [this] {
    const std::optional<Box> box = host_.visible_extent();
    if (!box) return;
    QStringList numbers;
    for (const double side : {box->xmin, box->ymin, box->xmax, box->ymax})
      numbers << QString::number(side, 'g', 10);
    extent_->setText(numbers.join(' '));
    extent_->setCursorPosition(0);
  });
  add_row({"extent"}, tr("Rec&tangle"), joined({extent_, visible}), tr("In the CRS of the points."));
  visible->setVisible(host_.has_map());

  add_row({"clip", "clip-layer", "clip-where"}, tr("Pol&ygons"),
          host_.make_mask_picker([this] { changed_(false); }), tr("A study area, in any CRS."));
}

void Form::add_resource_rows() {
  workspace_ = spin<QSpinBox>("workspace", 1, std::numeric_limits<int>::max(),
                              static_cast<int>(budget({}).workspace), tr(" sites"));
  megabytes_ = spin<QDoubleSpinBox>("megabytes", 0.0, 5e5, 0.0, tr(" MB"));
  megabytes_->setDecimals(1);
  megabytes_->setAccessibleName(tr("Workspace in megabytes"));
  add_row({"workspace", "memory"}, tr("&Workspace s"),
          joined({workspace_, inline_label("=", megabytes_), megabytes_}),
          tr("The memory limit, in two units. It holds for a layer of any size, and does not change the "
             "result. A high order that needs more takes it, with a warning."));

  engine_ = choice("engine", {tr("tiled (fast)"), tr("scan (no temporary files)")});
  add_row({"engine"}, tr("&Engine"), engine_,
          tr("tiled reads the points once. scan reads them many times, and gives only edges."));
}

void Form::add_output_row() {
  output_ = named<QLineEdit>("output");
  output_->setPlaceholderText(host_.has_map() ? tr("Temporary file") : tr("Such as voronoi.gpkg"));
  QPushButton* browse = side_button(tr("Browse…"));
  overwrite_ = named<QCheckBox>("overwrite", tr("Replace the file &if it exists"));
  connect(browse, &QPushButton::clicked, this, [this] {
    QFileDialog dialog(this, tr("Output"), QSettings().value(setting("folder")).toString(),
                       tr("GeoPackage (*.gpkg);;FlatGeobuf (*.fgb);;Shapefile (*.shp);;GeoJSON (*.geojson)"));
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix("gpkg");
    connect(&dialog, &QFileDialog::filterSelected, &dialog,
            [&](const QString& filter) { dialog.setDefaultSuffix(filter.section('.', -1).chopped(1)); });
    if (dialog.exec() != QDialog::Accepted) return;
    output_->setText(dialog.selectedFiles().value(0));
    overwrite_->setChecked(QFileInfo::exists(output_file()));  // The file dialog has asked.
  });
  add_row({"output", "format"}, tr("&Output"), joined<QVBoxLayout>({joined({output_, browse}), overwrite_}),
          tr("The extension chooses the format. GeoPackage is the fastest."));
}

void Form::restore() {
  const QSettings settings;
  for (const auto& [name, property] : kRemembered) {
    if (settings.contains(setting(name)))
      findChild<QWidget*>(name)->setProperty(property, settings.value(setting(name)));
  }
  for (QComboBox* box : {type_, geometry_, boundary_, engine_})
    box->setCurrentIndex(std::max(box->currentIndex(), 0));
}

void Form::save() const {
  QSettings settings;
  for (const auto& [name, property] : kRemembered)
    settings.setValue(setting(name), findChild<QWidget*>(name)->property(property));
  if (!output_file().isEmpty()) settings.setValue(setting("folder"), QFileInfo(output_file()).absolutePath());
}

void Form::watch() {
  const auto index_changed = qOverload<int>(&QComboBox::currentIndexChanged);
  const auto integer_changed = qOverload<int>(&QSpinBox::valueChanged);
  const auto number_changed = qOverload<double>(&QDoubleSpinBox::valueChanged);
  connect(workspace_, integer_changed, this, [this] { show_megabytes(); });
  connect(megabytes_, number_changed, this, [this] { show_sites(); });
  connect(engine_, index_changed, this, [this] { show_sites(); });

  const auto changed = [this] {
    adapt();
    changed_(false);
  };
  for (QComboBox* box : {type_, geometry_, id_field_, boundary_, engine_})
    connect(box, index_changed, this, changed);
  for (QSpinBox* box : {max_order_, min_order_, workspace_}) connect(box, integer_changed, this, changed);
  for (QDoubleSpinBox* box : {buffer_, megabytes_}) connect(box, number_changed, this, changed);
  for (QLineEdit* line : {extent_, output_}) connect(line, &QLineEdit::textChanged, this, changed);
  for (QCheckBox* box : {attributes_, overwrite_}) connect(box, &QCheckBox::toggled, this, changed);
}

void Form::adapt() {
  show_row("max-order", static_cast<DiagramType>(type_->currentIndex()) == DiagramType::higher_order);
  show_row("buffer", boundary_->currentIndex() == kBuffer);
  show_row("extent", boundary_->currentIndex() == kRectangle);
  show_row("clip", boundary_->currentIndex() == kMask);
  attributes_->setEnabled(static_cast<Geometry>(geometry_->currentIndex()) == Geometry::cells);
}

void Form::show_row(const QString& option, bool visible) {
  for (const Row& row : rows_) {
    if (row.options[0] != option) continue;
    row.label->setVisible(visible);
    row.field->setVisible(visible);
  }
}

Options Form::limit() const {
  Options options;
  options.engine = static_cast<Engine>(engine_->currentIndex());
  options.workspace = workspace_->value();
  return options;
}

void Form::show_megabytes() {
  const QSignalBlocker quiet(megabytes_);
  megabytes_->setValue(static_cast<double>(budget(limit()).total_bytes) / kMegabyte);
}

void Form::show_sites() {
  Options options = limit();
  options.workspace.reset();
  options.memory = static_cast<std::size_t>(megabytes_->value() * kMegabyte);
  const QSignalBlocker quiet(workspace_);
  workspace_->setValue(static_cast<int>(budget(options).workspace));
}

QString Form::output_file() const {
  QString file = output_->text().trimmed();
  if (file.isEmpty()) return file;
  if (file.startsWith("~/")) file.replace(0, 1, QDir::homePath());
  return QFileInfo(QFileInfo(file).suffix().isEmpty() ? file + ".gpkg" : file).absoluteFilePath();
}

Request Form::request() const {
  Request request;
  ogr::Job& job = request.job;
  Options& options = job.options;
  options = limit();
  host_.add_points(request);
  options.type = static_cast<DiagramType>(type_->currentIndex());
  if (options.type == DiagramType::higher_order) {
    options.max_order = max_order_->value();
    options.min_order = min_order_->value();
  }
  options.geometry = static_cast<Geometry>(geometry_->currentIndex());
  job.layers.attributes = attributes_->isChecked();
  if (id_field_->currentIndex() > 0) job.layers.id_field = id_field_->currentText().toStdString();

  options.buffer_percent = buffer_->value();
  options.no_clip = boundary_->currentIndex() == kUncut;
  if (boundary_->currentIndex() == kMask) host_.add_mask(request);
  if (boundary_->currentIndex() == kRectangle) {
    if (extent_->text().isEmpty())
      throw UsageError("extent", tr("Give the rectangle's four sides.").toStdString());
    std::ranges::find(ogr::option_table(), "extent", &ogr::OptionSpec::name)
        ->set(job, extent_->text().toStdString());
  }
  validate(options);

  job.output.dataset = output_file().toStdString();
  job.output.overwrite = overwrite_->isChecked();
  return request;
}

void Form::check_output(bool needed) const {
  const QString file = output_file();
  const auto refuse = [](const QString& why) { throw UsageError("output", why.toStdString()); };
  if (file.isEmpty()) {
    if (needed) refuse(tr("Name a file to write to."));
  } else if (!QFileInfo(file).dir().exists()) {
    refuse(tr("There is no such folder. Make it, or choose another."));
  } else if (QFileInfo::exists(file)) {
    host_.check_replacing(file);
    if (!overwrite_->isChecked())
      refuse(tr("This file exists. Allow it to be replaced, or choose another name."));
  }
}

QWidget* Form::show_problem(const UsageError& problem) {
  for (const Row& row : rows_) {
    if (!row.options.contains(QString::fromStdString(problem.option()))) continue;
    row.problem->setText(QString::fromUtf8(problem.what()));
    row.problem->show();
    return row.field;
  }
  return nullptr;
}

void Form::clear_problems() {
  for (const Row& row : rows_) row.problem->hide();
}

void Form::offer_id_fields(const QStringList& names) {
  const QSignalBlocker quiet(id_field_);
  id_field_->setCurrentIndex(0);
  while (id_field_->count() > 1) id_field_->removeItem(1);
  id_field_->addItems(names);
}

}  // namespace kvoronoi::ui
