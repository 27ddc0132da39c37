// The dialog's host in kvoronoi-gui: layers come from files.
#pragma once

#include <memory>

#include "host.h"

namespace kvoronoi::ui {

/// `points` names the file to start with, and may be empty.
std::unique_ptr<Host> make_file_host(const QString& points);

}  // namespace kvoronoi::ui
