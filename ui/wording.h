// The words of the option table, in the user's language. scripts/extract-texts offers them to translators.
#pragma once

#include <QCoreApplication>
#include <QStringList>
#include <algorithm>
#include <array>

#include "kvoronoi/ogr/option_table.h"

namespace kvoronoi::ui {

inline QString qt(std::string_view text) {
  return QString::fromUtf8(text.data(), static_cast<int>(text.size()));
}

inline QString translated(std::string_view text) {
  return QCoreApplication::translate("Options", std::string(text).c_str());
}

inline QString help(const ogr::OptionSpec& option) {
  return translated(option.form.opposite.empty() ? option.help : option.form.opposite);
}

inline QStringList captions(const ogr::OptionSpec& option) {
  QStringList all;
  for (const std::string& caption : option.captions()) all << translated(caption);
  return all;
}

inline int default_choice(const ogr::OptionSpec& option) {
  const std::vector<std::string> words = option.choices();
  return static_cast<int>((std::ranges::find(words, option.fallback) - words.begin()) % std::ssize(words));
}

inline QString plural(Geometry geometry) {
  constexpr std::array kWords = {
      QT_TRANSLATE_NOOP("Geometry", "edges"), QT_TRANSLATE_NOOP("Geometry", "cells"),
      QT_TRANSLATE_NOOP("Geometry", "ranks"), QT_TRANSLATE_NOOP("Geometry", "vertices")};
  return QCoreApplication::translate("Geometry", kWords.at(static_cast<std::size_t>(geometry)));
}

/// A message of the core's, with its options under their labels in the dialog.
inline QString with_labels(const std::string& message) {
  return qt(ogr::respell_options(message, [](const ogr::OptionSpec& option) {
    return option.form.label.empty() ? "--" + std::string(option.name)
                                     : ("“" + translated(option.form.label).remove('&') + "”").toStdString();
  }));
}

}  // namespace kvoronoi::ui
