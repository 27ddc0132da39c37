#include <gdal.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <csignal>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <new>

#include "arguments.h"
#include "console.h"

namespace kvoronoi::cli {
namespace {

namespace fs = std::filesystem;

Context context;
volatile std::sig_atomic_t received_signal = 0;

/// A signal to stop cancels the run, so that it cleans up. A second one of that kind ends it at once.
void handle_signals() {
  struct sigaction cancel {};
  cancel.sa_flags = SA_RESETHAND | SA_RESTART;
  cancel.sa_handler = [](int signal) {
    received_signal = signal;
    context.cancel();
  };
  sigaction(SIGINT, &cancel, nullptr);
  sigaction(SIGTERM, &cancel, nullptr);
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &cancel, nullptr);  // nohup ignores it.
  // The write then fails with an error, like any other.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
}

[[noreturn]] void fail_to_write_stats(const std::string& file) {
  throw Error("Cannot write the statistics to " + file + ": " + std::generic_category().message(errno) + ".");
}

/// Refuses, before the work, a file that cannot be written.
void check_stats_file(const std::string& file) {
  std::error_code ignored;
  const fs::path path = fs::weakly_canonical(fs::absolute(file), ignored);
  errno = EISDIR;
  if (fs::is_directory(file, ignored) ||
      access(fs::exists(file, ignored) ? file.c_str() : path.parent_path().c_str(), W_OK) != 0) {
    fail_to_write_stats(file);
  }
}

void write_stats(const std::string& file, const ogr::Statistics& stats, double seconds) {
  std::ofstream opened;
  if (file != "-") opened.open(file);
  std::ostream& out = file == "-" ? std::cout : opened;
  out << std::fixed << "{\n  \"sites\": " << stats.sites  //
      << ",\n  \"duplicates\": " << stats.duplicates      //
      << ",\n  \"skipped\": " << stats.skipped            //
      << ",\n  \"features\": " << stats.features          //
      << ",\n  \"input_passes\": " << stats.input_passes  //
      << ",\n  \"peak_workspace_bytes\": " << stats.peak_workspace_bytes
      << ",\n  \"read_seconds\": " << stats.read_seconds  //
      << ",\n  \"seconds\": " << seconds                  //
      << ",\n  \"fingerprint\": \"" << stats.fingerprint  //
      << "\",\n  \"version\": \"" KVORONOI_VERSION "\"\n}" << std::endl;
  if (!out) fail_to_write_stats(file);
}

void run(const Arguments& arguments, Console& console) {
  const auto& [job, stats_file, quiet, help, version] = arguments;
  if (help || version) {
    std::cout << (help ? help_text()
                       : "kvoronoi " KVORONOI_VERSION " (GDAL " +
                             std::string(GDALVersionInfo("RELEASE_NAME")) + ")\n");
    return;
  }
  if (!job.output.statistics_file.empty()) check_stats_file(job.output.statistics_file);
  console.attach(context, quiet);
  handle_signals();

  GDALAllRegister();  // Before the clock starts, since it is the same for any job.
  const auto start = std::chrono::steady_clock::now();
  const ogr::Statistics stats = ogr::run(job, context);
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;
  received_signal = 0;  // It came too late to stop anything.

  if (console.watched() && job.output.sort_only) {
    console.say(std::to_string(stats.sites) + " sites are in the cache.");
  } else if (console.watched()) {
    console.say(std::to_string(stats.features) +
                (job.options.geometry == Geometry::cells ? " cells" : " edges") + " of " +
                std::to_string(stats.sites) + " sites" + (job.output.discards() ? "." : " written."));
  }
  if (!stats_file.empty()) write_stats(stats_file, stats, spent.count());
}

/// Returns the exit status.
int run_and_report(int argc, char** argv) {
  Console console;
  try {
    run(parse_arguments(argc, argv), console);
    return 0;
  } catch (const UsageError& error) {
    console.say("error: " + (error.option().empty() ? "" : "--" + error.option() + ": ") + error.what());
    return 2;
  } catch (const Cancelled&) {
    console.say("Stopped before the end.");
  } catch (const std::bad_alloc&) {
    console.say("error: The machine is out of memory. Give a lower limit with --memory.");
  } catch (const std::exception& error) {
    console.say(std::string("error: ") + error.what());
  }
  return 1;
}

}  // namespace
}  // namespace kvoronoi::cli

int main(int argc, char** argv) {
  const int status = kvoronoi::cli::run_and_report(argc, argv);
  // Ending by the signal tells a shell to stop its loop too.
  if (kvoronoi::cli::received_signal != 0) std::raise(kvoronoi::cli::received_signal);
  return status;
}
