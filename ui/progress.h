// The stages of a run, as one progress bar shows them.
#pragma once

#include <QCoreApplication>

#include "kvoronoi/ogr/host.h"

namespace kvoronoi::ui {

struct Progress {
  Q_DECLARE_TR_FUNCTIONS(Progress)

 public:
  /// Takes what Context::on_progress is given. Returns whether there is anything new to show.
  bool advance(Stage now, double done) {
    const int reached = ogr::percent_done(now, done);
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
