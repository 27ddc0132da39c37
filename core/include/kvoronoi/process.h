// What a program needs from the operating system, so that the fronts need not call it.
#pragma once

#include <filesystem>

#include "kvoronoi/context.h"

namespace kvoronoi {

/// How many cores this process may use. A job scheduler may have given it fewer than the machine has.
int available_cores();

bool standard_error_is_a_terminal();

/// 0 if this existing file or folder may be written, or else the errno value that says why not.
int why_not_writable(const std::filesystem::path& path);

/// From now on Ctrl-C and its like cancel the context, so that the run cleans up. A second signal of one kind
/// ends the process at once. A full quota or a closed pipe makes a write fail, like any other error.
void cancel_on_signals(Context& context);
/// If such a signal has come, ends the process by it. That tells a shell to stop its loop too.
void end_by_received_signal();

}  // namespace kvoronoi
