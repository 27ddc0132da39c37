// The widget in which the user gives an option of the table.
#pragma once

#include <QStringList>
#include <functional>

#include "kvoronoi/ogr/option_table.h"

class QWidget;

namespace kvoronoi::ui {

/// A widget of the option's name, which shows its default.
QWidget* make_field(const ogr::OptionSpec& option);

/// Sets the option from such a widget, unless that is blank. Throws UsageError for a wrong value.
void apply_field(const ogr::OptionSpec& option, const QWidget& field, ogr::Job& job);

/// The name of the property that holds a widget's value.
const char* value_property(const QWidget& field);

/// Calls `changed` whenever the value does; if `patient`, not before a text has been typed to its end.
void watch_field(QWidget& field, bool patient, const std::function<void()>& changed);

}  // namespace kvoronoi::ui
