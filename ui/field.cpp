#include "field.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>
#include <QProcess>
#include <QSpinBox>

#include "widgets.h"
#include "wording.h"

namespace kvoronoi::ui {

using enum ogr::OptionSpec::Type;

QWidget* make_field(const ogr::OptionSpec& option) {
  const QString name = qt(option.name);
  if (option.type == flag) {
    auto* check = named<QCheckBox>(name, translated(option.form.label));
    check->setChecked(!option.form.opposite.empty());
    return check;
  }
  if (option.type == choice || option.name == "id-field") {
    auto* list = named<QComboBox>(name);
    list->addItems(option.type == choice ? captions(option)
                                         : QStringList(QCoreApplication::translate("Form", "Feature id")));
    if (option.type == choice) list->setCurrentIndex(default_choice(option));
    return list;
  }
  if (option.type == integer) {
    auto* spin = named<QSpinBox>(name);
    spin->setRange(option.fallback == "0" ? 0 : 1, std::numeric_limits<int>::max());
    spin->setValue(qt(option.fallback).toInt());
    spin->setGroupSeparatorShown(true);
    return spin;
  }
  auto* line = named<QLineEdit>(name);
  line->setPlaceholderText(translated(option.fallback.empty() ? option.value : option.fallback));
  return line;
}

void apply_field(const ogr::OptionSpec& option, const QWidget& field, ogr::Job& job) {
  const QVariant value = field.property(value_property(field));
  QStringList texts = {value.toString().trimmed()};
  if (option.type == flag) texts = QStringList(value.toBool() == option.form.opposite.empty() ? "YES" : "NO");
  if (option.type == list) texts = QProcess::splitCommand(texts[0]);
  if (option.type == number) texts[0].replace(QLocale().decimalPoint(), ".");
  if (const auto* choices = qobject_cast<const QComboBox*>(&field)) {
    const int index = choices->currentIndex();
    texts[0] = option.type == choice ? qt(option.choices().at(std::max(index, 0)))
               : index > 0           ? choices->currentText()
                                     : "";
  }
  for (const QString& written : texts) {
    if (!written.isEmpty()) option.set(job, written.toStdString());
  }
}

const char* value_property(const QWidget& field) {
  return field.inherits("QComboBox")   ? "currentIndex"
         : field.inherits("QCheckBox") ? "checked"
         : field.inherits("QLineEdit") ? "text"
                                       : "value";
}

void watch_field(QWidget& field, bool patient, const std::function<void()>& changed) {
  if (auto* choices = qobject_cast<QComboBox*>(&field)) {
    QObject::connect(choices, qOverload<int>(&QComboBox::currentIndexChanged), changed);
  } else if (auto* check = qobject_cast<QCheckBox*>(&field)) {
    QObject::connect(check, &QCheckBox::toggled, changed);
  } else if (auto* spin = qobject_cast<QSpinBox*>(&field)) {
    QObject::connect(spin, qOverload<int>(&QSpinBox::valueChanged), changed);
  } else if (auto* line = qobject_cast<QLineEdit*>(&field); patient) {
    QObject::connect(line, &QLineEdit::editingFinished, [line, changed] {
      if (!line->isModified()) return;
      line->setModified(false);
      changed();
    });
  } else {
    QObject::connect(line, &QLineEdit::textChanged, changed);
  }
}

}  // namespace kvoronoi::ui
