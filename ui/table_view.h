// The first rows of a table, and the choice of its coordinate columns.
#pragma once

#include <QComboBox>
#include <QCoreApplication>
#include <QHeaderView>
#include <QLabel>
#include <QTableWidget>
#include <functional>

#include "kvoronoi/ogr/point_layer.h"
#include "widgets.h"
#include "wording.h"

namespace kvoronoi::ui {

class TableView final : public QWidget {
  Q_DECLARE_TR_FUNCTIONS(TableView)

 public:
  /// `chosen` is given two names, as --xy takes them.
  explicit TableView(const std::function<void(const QString&)>& chosen) {
    rows_->setEditTriggers(QAbstractItemView::NoEditTriggers);
    rows_->setFocusPolicy(Qt::NoFocus);
    rows_->verticalHeader()->hide();
    rows_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 4);
    rows_->setFixedHeight(7 * (fontMetrics().height() + 4) + 8);
    auto* layout = new QVBoxLayout(this);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->addWidget(rows_);
    layout->addWidget(joined({new QLabel(tr("X or longitude")), x_, new QLabel(tr("Y or latitude")), y_}));
    for (QComboBox* list : {x_, y_}) {
      list->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
      connect(list, qOverload<int>(&QComboBox::currentIndexChanged), this, [this, chosen] {
        if (x_->currentIndex() >= 0 && y_->currentIndex() >= 0 && x_->currentIndex() != y_->currentIndex())
          chosen(x_->currentText() + "," + y_->currentText());
      });
    }
    hide();
  }

  void show_table(const ogr::TableStart& table) {
    QStringList names;
    for (const std::string& name : table.names) names << qt(name);
    rows_->setRowCount(0);
    rows_->setColumnCount(static_cast<int>(names.size()));
    rows_->setHorizontalHeaderLabels(names);
    for (const std::vector<std::string>& cells : table.rows) {
      const int row = rows_->rowCount();
      rows_->insertRow(row);
      for (int i = 0; i < std::min(std::ssize(cells), std::ssize(table.names)); ++i)
        rows_->setItem(row, i, new QTableWidgetItem(qt(cells[i])));
    }
    for (QComboBox* list : {x_, y_}) {
      const QSignalBlocker quiet(list);
      list->clear();
      list->addItems(names);
      list->setCurrentIndex(
          !table.columns ? -1 : static_cast<int>(list == x_ ? table.columns->first : table.columns->second));
    }
    show();
  }

 private:
  QTableWidget* rows_ = named<QTableWidget>("table-rows");
  QComboBox* x_ = named<QComboBox>("table-x");
  QComboBox* y_ = named<QComboBox>("table-y");
};

}  // namespace kvoronoi::ui
