#include "kvoronoi/process.h"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <thread>

namespace kvoronoi {
namespace {

Context* to_cancel = nullptr;
volatile std::sig_atomic_t received_signal = 0;

}  // namespace

int available_cores() {
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
  return static_cast<int>(std::max(1U, std::thread::hardware_concurrency()));
}

bool standard_error_is_a_terminal() { return isatty(STDERR_FILENO) != 0; }

void cancel_on_signals(Context& context) {
  to_cancel = &context;
  struct sigaction cancel {};
  cancel.sa_flags = SA_RESETHAND | SA_RESTART;
  cancel.sa_handler = [](int signal) {
    received_signal = signal;
    to_cancel->cancel();
  };
  sigaction(SIGINT, &cancel, nullptr);
  sigaction(SIGTERM, &cancel, nullptr);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &cancel, nullptr);  // nohup ignores it.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

void end_by_received_signal() {
  if (received_signal != 0) std::raise(received_signal);
}

}  // namespace kvoronoi
