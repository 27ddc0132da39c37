// The stages of a run, as one progress bar shows them.
#pragma once

#include <QCoreApplication>
#include <algorithm>
#include <array>

#include "kvoronoi/context.h"

namespace kvoronoi::ui {

struct Progress {
  Q_DECLARE_TR_FUNCTIONS(Progress)

 public:
  /// Takes what Context::on_progress is given. Returns whether there is anything new to show.
  bool advance(Stage now, double done) {
    constexpr std::array kStarts = {0, 25, 35, 100};
    const auto i = static_cast<std::size_t>(now);
    const int reached =
        kStarts[i] + static_cast<int>(std::clamp(done, 0.0, 1.0) * (kStarts[i + 1] - kStarts[i]));
    if (reached <= percent) return false;
    stage = now;
    percent = reached;
    return true;
  }

  QString text() const {
    return stage == Stage::reading   ? tr("Reading")
           : stage == Stage::sorting ? tr("Sorting")
                                     : tr("Computing");
  }

  Stage stage = Stage::reading;
  int percent = -1;
};

}  // namespace kvoronoi::ui
