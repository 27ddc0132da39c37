// The left half of the dialog.
#pragma once

#include <QCoreApplication>
#include <QWidget>
#include <functional>
#include <vector>

#include "host.h"

class QCheckBox;
class QComboBox;
class QDoubleSpinBox;
class QGridLayout;
class QLabel;
class QLineEdit;
class QSpinBox;

namespace kvoronoi::ui {

/// The user's choices, each with a place under it for its problem. It starts with those last saved.
class Form final : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(Form)

 public:
  /// `changed` is told whether it is the points that have.
  Form(Host& host, std::function<void(bool points)> changed);

  /// Throws UsageError for a choice that is wrong. The output is not looked at.
  Request request() const;
  /// Throws UsageError if the output is missing and `needed`, or would replace a file unasked.
  void check_output(bool needed) const;

  /// Shows a problem under the field that it is about, and returns that; or null if there is none such.
  QWidget* show_problem(const UsageError& problem);
  void clear_problems();

  void offer_id_fields(const QStringList& names);
  void save() const;

 private:
  enum Boundary { kBuffer, kRectangle, kMask, kUncut };
  struct Row {
    QStringList options;  ///< As UsageError names them.
    QLabel* label;
    QWidget* field;
    QLabel* problem;
  };

  void add_row(const QStringList& options, const QString& label, QWidget* field, const QString& help);
  void show_row(const QString& option, bool visible);
  void add_diagram_rows();
  void add_boundary_rows();
  void add_resource_rows();
  void add_output_row();
  void restore();
  void watch();
  void adapt();

  Options limit() const;
  void show_megabytes();
  void show_sites();
  QString output_file() const;

  Host& host_;
  const std::function<void(bool)> changed_;
  QGridLayout* grid_;
  std::vector<Row> rows_;

  QComboBox* type_ = nullptr;
  QSpinBox* max_order_ = nullptr;
  QSpinBox* min_order_ = nullptr;
  QComboBox* geometry_ = nullptr;
  QCheckBox* attributes_ = nullptr;
  QComboBox* id_field_ = nullptr;
  QComboBox* boundary_ = nullptr;
  QDoubleSpinBox* buffer_ = nullptr;
  QLineEdit* extent_ = nullptr;
  QSpinBox* workspace_ = nullptr;
  QDoubleSpinBox* megabytes_ = nullptr;
  QComboBox* engine_ = nullptr;
  QLineEdit* output_ = nullptr;
  QCheckBox* overwrite_ = nullptr;
};

}  // namespace kvoronoi::ui
