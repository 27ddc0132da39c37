#include "form.h"

#include <QFileDialog>
#include <QSettings>

#include "field.h"
#include "wording.h"

namespace kvoronoi::ui {
namespace {

using ogr::OptionSpec;

constexpr double kMegabyte = 1 << 20;

/// The widgets whose values last. Those that would not suit other points, such as the rectangle, do not.
constexpr const char* kRemembered[] = {"type",     "max-order", "min-order", "geometry", "no-attributes",
                                       "boundary", "buffer",    "engine",    "workspace"};

QString setting(const QString& name) { return "kvoronoi/" + (name == "no-attributes" ? "attributes" : name); }

QGridLayout* make_grid(QWidget* owner) {
  auto* grid = new QGridLayout(owner);
  grid->setContentsMargins(0, 0, 6, 0);
  grid->setColumnStretch(1, 1);
  grid->setVerticalSpacing(owner->fontMetrics().height() / 2);
  return grid;
}

}  // namespace

Form::Form(Host& host, std::function<void(bool)> changed)
    : host_(host), changed_(std::move(changed)), grid_(make_grid(this)) {
  add_row(grid_, {"input", "layer"}, tr("&Points"), host.make_points_picker([this] {
    if (table_ != nullptr && table_->isVisible()) the<QLineEdit>("xy").clear();
    changed_(true);
  }),
          tr("Each part of a multipoint counts; Z and M are ignored."));
  table_ = new TableView([this](const QString& columns) {
    the<QLineEdit>("xy").setText(columns);
    changed_(true);
  });
  grid_->addWidget(table_, grid_->rowCount(), 0, 1, 2);
  add_option(*std::ranges::find(ogr::option_table(), "sites", &OptionSpec::name), grid_);
  QGridLayout* more = make_grid(folded_);
  for (const OptionSpec& option : ogr::option_table()) {
    using enum OptionSpec::Place;
    const OptionSpec::Place place = option.form.place;
    // The sites have their row already. The boundary's stands for no-clip, the workspace's for memory, and a
    // host's picker for a layer.
    const QStringList elsewhere = {"sites", "no-clip", "memory", "layer", "clip-layer"};
    if (option.name == "buffer") add_boundary_row();
    if (place == command || elsewhere.contains(qt(option.name))) continue;
    add_option(option, place == common || option.name == "workspace" ? grid_ : more);
  }
  add_output_row();

  fold_->setText(tr("&More options"));
  fold_->setCheckable(true);
  fold_->setAutoRaise(true);
  fold_->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  grid_->addWidget(fold_, grid_->rowCount(), 0, 1, 2);
  grid_->addWidget(folded_, grid_->rowCount(), 0, 1, 2);
  grid_->setRowStretch(grid_->rowCount(), 1);
  const auto unfold = [this](bool open) {
    fold_->setArrowType(open ? Qt::DownArrow : Qt::RightArrow);
    folded_->setVisible(open);
  };
  connect(fold_, &QToolButton::toggled, this, unfold);
  unfold(false);
  setFocusProxy(rows_.front().field);

  the<QSpinBox>("max-order").setValue(3);
  the<QComboBox>("distance").setCurrentIndex(static_cast<int>(Distance::automatic));
  const QSettings settings;
  for (const char* name : kRemembered) {
    auto& field = the<QWidget>(name);
    if (settings.contains(setting(name)))
      field.setProperty(value_property(field), settings.value(setting(name)));
  }
  show_megabytes();
  adapt();

  watch_field(the<QWidget>("workspace"), false, [this] { show_megabytes(); });
  watch_field(the<QWidget>("engine"), false, [this] { show_sites(); });
  connect(megabytes_, qOverload<double>(&QDoubleSpinBox::valueChanged), this, [this] {
    show_sites();
    changed_(false);
  });
  const auto watch = [this](QWidget& field, bool points) {
    watch_field(field, points, [this, points] {
      adapt();
      changed_(points);
    });
  };
  for (const Row& row : rows_) {
    if (row.option != nullptr)
      watch(the<QWidget>(row.options[0]),
            row.option->group == OptionSpec::Group::input || row.option->name == "distance");
  }
  for (QWidget* field : std::initializer_list<QWidget*>{boundary_, output_, overwrite_}) watch(*field, false);
}

Form::Row& Form::add_row(QGridLayout* grid, const QStringList& options, const QString& label, QWidget* field,
                         const QString& help) {
  Row& row =
      rows_.emplace_back(Row{options, new QLabel(label), field, named<QLabel>(options[0] + "-problem")});
  const int line = grid->rowCount();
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
  grid->addWidget(row.label, line, 0, Qt::AlignTop);
  grid->addWidget(field, line, 1);
  grid->addWidget(row.problem, line + 1, 1);
  return row;
}

void Form::add_option(const OptionSpec& option, QGridLayout* grid) {
  const QString name = qt(option.name);
  const QString label = option.type == OptionSpec::Type::flag ? "" : translated(option.form.label);
  const QString tip = with_labels(help(option).toStdString());
  if (name == "clip") {
    add_row(grid, {name, "clip-layer"}, label, host_.make_mask_picker([this] { changed_(false); }), tip);
    return;
  }
  QWidget* field = make_field(option);
  if (name == "extent" && host_.has_map()) field = with_map_button(qobject_cast<QLineEdit*>(field));
  if (name == "workspace") field = with_megabytes(qobject_cast<QSpinBox*>(field));
  add_row(grid, {name, name == "workspace" ? "memory" : name}, label, field, tip).option = &option;
}

void Form::add_boundary_row() {
  boundary_->addItems({tr("Box around the points"), tr("Rectangle"), tr("Polygon layer"), tr("None")});
  add_row(grid_, {"no-clip"}, tr("&Boundary"), boundary_,
          tr("Where the diagram is cut. Points outside it still count."));
}

QWidget* Form::with_map_button(QLineEdit* extent) {
  QPushButton* visible = side_button(tr("Map &view"));
  connect(visible, &QPushButton::clicked, this, [this, extent] {
    ogr::Job job;
    for (const Row& row : rows_) {
      if (row.option != nullptr && row.option->value == "CRS") apply_field(*row.option, *row.field, job);
    }
    const std::optional<Box> box = host_.visible_extent(job.input);
    if (!box) return;
    QStringList numbers;
    for (const double side : {box->xmin, box->ymin, box->xmax, box->ymax})
      numbers << QString::number(side, 'g', 10);
    extent->setText(numbers.join(' '));
    extent->setCursorPosition(0);
  });
  return joined({extent, visible});
}

QWidget* Form::with_megabytes(QSpinBox* workspace) {
  workspace->setValue(static_cast<int>(budget({}).workspace));
  workspace->setSuffix(tr(" sites"));
  megabytes_->setRange(0, 5e5);
  megabytes_->setDecimals(1);
  megabytes_->setSuffix(tr(" MB"));
  megabytes_->setAccessibleName(tr("Workspace in megabytes"));
  auto* equals = new QLabel("=");
  equals->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Preferred);
  return joined({workspace, equals, megabytes_});
}

void Form::add_output_row() {
  output_->setPlaceholderText(host_.has_map() ? tr("Temporary file") : tr("Such as voronoi.gpkg"));
  QPushButton* browse = side_button(tr("Browse…"));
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
  add_row(grid_, {"output", "format"}, tr("&Output"),
          joined<QVBoxLayout>({joined({output_, browse}), overwrite_}),
          tr("The extension chooses the format. GeoPackage is the fastest."));
}

void Form::save() const {
  QSettings settings;
  for (const char* name : kRemembered)
    settings.setValue(setting(name), the<QWidget>(name).property(value_property(the<QWidget>(name))));
  if (!output_file().isEmpty()) settings.setValue(setting("folder"), QFileInfo(output_file()).absolutePath());
}

bool Form::applies(const QString& option) const {
  // The items of a choice are in the order of its enum.
  if (option.endsWith("-order"))
    return static_cast<DiagramType>(the<QComboBox>("type").currentIndex()) == DiagramType::higher_order;
  const auto geometry = static_cast<Geometry>(the<QComboBox>("geometry").currentIndex());
  if (QStringList{"no-attributes", "max-distance", "dissolve", "measures"}.contains(option))
    return geometry == Geometry::cells || geometry == Geometry::ranks;
  if (option == "spacing")
    return static_cast<ogr::Sites>(the<QComboBox>("sites").currentIndex()) == ogr::Sites::shapes;
  if (option == "clip-id" && the<QComboBox>("clip-mode").currentIndex() == 0) return false;
  if (option == "buffer") return boundary_->currentIndex() == kBuffer;
  if (option == "extent") return boundary_->currentIndex() == kRectangle;
  return !option.startsWith("clip") || boundary_->currentIndex() == kMask;
}

void Form::adapt() {
  for (const Row& row : rows_) {
    row.label->setVisible(applies(row.options[0]));
    row.field->setVisible(applies(row.options[0]));
  }
}

Options Form::limit() const {
  Options options;
  options.engine = static_cast<Engine>(the<QComboBox>("engine").currentIndex());
  options.workspace = the<QSpinBox>("workspace").value();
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
  const QSignalBlocker quiet(the<QSpinBox>("workspace"));
  the<QSpinBox>("workspace").setValue(static_cast<int>(budget(options).workspace));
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
  for (const Row& row : rows_) {
    if (row.option != nullptr && applies(row.options[0]))
      apply_field(*row.option, the<QWidget>(row.options[0]), job);
  }
  job.options.no_clip = boundary_->currentIndex() == kUncut;
  host_.add_points(request);
  if (applies("clip")) host_.add_mask(request);
  if (applies("extent") && !job.options.extent)
    throw UsageError("extent", tr("Give the rectangle's four sides.").toStdString());
  // The host's own mask is read later, on another thread.
  ogr::LayerOptions layers = job.layers;
  if (request.read_mask) layers.clip.dataset = "the host's";
  validate(job.options, layers, job.input.sites);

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
    if (folded_->isAncestorOf(row.field)) fold_->setChecked(true);
    row.problem->setText(with_labels(problem.what()));
    row.problem->show();
    return row.field;
  }
  return nullptr;
}

void Form::clear_problems() {
  for (const Row& row : rows_) row.problem->hide();
}

void Form::show_table(const ogr::TableStart* table) {
  table == nullptr ? table_->hide() : table_->show_table(*table);
}

void Form::offer_id_fields(const QStringList& names) {
  auto& list = the<QComboBox>("id-field");
  const QSignalBlocker quiet(list);
  list.setCurrentIndex(0);
  while (list.count() > 1) list.removeItem(1);
  list.addItems(names);
}

}  // namespace kvoronoi::ui
