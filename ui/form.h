// The left half of the dialog.
#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QCoreApplication>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QSpinBox>
#include <QToolButton>
#include <functional>
#include <vector>

#include "host.h"
#include "kvoronoi/ogr/option_table.h"
#include "table_view.h"
#include "widgets.h"

namespace kvoronoi::ui {

/// A row for each option of the table, with a place under it for its problem. The common ones are in sight,
/// and the rest are folded away. It starts with the choices last saved.
class Form final : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(Form)

 public:
  /// `changed` is called after each change, with true if the points must be read again.
  Form(Host& host, std::function<void(bool points)> changed);

  /// Throws UsageError for a choice that is wrong. The output is not looked at.
  Request request() const;
  /// Throws UsageError if the output is missing and `needed`, or would replace a file unasked.
  void check_output(bool needed) const;

  /// Shows a problem under the field that it is about, and returns that; or null if there is none such.
  QWidget* show_problem(const UsageError& problem);
  void clear_problems();

  void offer_id_fields(const QStringList& names);
  /// Null hides the table.
  void show_table(const ogr::TableStart* table);
  void save() const;

 private:
  enum Boundary { kBuffer, kRectangle, kMask, kUncut };
  struct Row {
    QStringList options;  ///< As UsageError names them.
    QLabel* label;
    QWidget* field;
    QLabel* problem;
    const ogr::OptionSpec* option = nullptr;  ///< If the field is made from it.
  };

  Row& add_row(QGridLayout* grid, const QStringList& options, const QString& label, QWidget* field,
               const QString& help);
  void add_option(const ogr::OptionSpec& option, QGridLayout* grid);
  void add_boundary_row();
  QWidget* with_map_button(QLineEdit* extent);
  QWidget* with_megabytes(QSpinBox* workspace);
  void add_output_row();
  /// Whether the other choices leave a use for the option.
  bool applies(const QString& option) const;
  void adapt();

  template <class Widget>
  Widget& the(const QString& name) const {
    return *findChild<Widget*>(name);
  }

  Options limit() const;
  void show_megabytes();
  void show_sites();
  QString output_file() const;

  Host& host_;
  const std::function<void(bool)> changed_;
  QGridLayout* grid_;
  QWidget* folded_ = new QWidget;
  std::vector<Row> rows_;

  TableView* table_ = nullptr;
  QToolButton* fold_ = named<QToolButton>("more");
  QComboBox* boundary_ = named<QComboBox>("boundary");
  QDoubleSpinBox* megabytes_ = named<QDoubleSpinBox>("megabytes");
  QLineEdit* output_ = named<QLineEdit>("output");
  QCheckBox* overwrite_ = named<QCheckBox>("overwrite", tr("Replace the file &if it exists"));
};

}  // namespace kvoronoi::ui
