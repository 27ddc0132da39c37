#include <gdal.h>

#include <cerrno>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <new>

#include "arguments.h"
#include "console.h"
#include "hosted.h"

namespace kvoronoi::cli {
namespace {

namespace fs = std::filesystem;

Context context;

[[noreturn]] void fail_to_write_stats(const std::string& file, int cause) {
  throw Error("Cannot write the statistics to " + file + ": " + std::generic_category().message(cause) + ".");
}

/// Refuses, before the work, a file that cannot be written.
void check_stats_file(const std::string& file) {
  std::error_code ignored;
  const fs::path path = file;
  const fs::path folder = path.has_parent_path() ? path.parent_path() : ".";
  if (fs::is_directory(file, ignored)) fail_to_write_stats(file, EISDIR);
  if (const int cause = why_not_writable(fs::exists(file, ignored) ? path : folder))
    fail_to_write_stats(file, cause);
}

void write_stats(const std::string& file, const ogr::Statistics& stats, double seconds) {
  std::ofstream opened;
  if (file != "-") opened.open(fs::path(file), std::ios::binary);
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
  if (!out) fail_to_write_stats(file, errno);
}

void run(const Arguments& arguments, Console& console) {
  const auto& [job, stats_file, quiet, hosted, answer] = arguments;
  if (!answer.empty()) {
    std::cout << answer;
    return;
  }
  cancel_on_signals(context);
  if (hosted) return run_hosted(context);
  if (!job.output.statistics_file.empty()) check_stats_file(job.output.statistics_file);
  console.attach(context, quiet);

  GDALAllRegister();  // Before the clock starts, since it is the same for any job.
  const auto start = std::chrono::steady_clock::now();
  const ogr::Statistics stats = ogr::run(job, context);
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - start;

  if (console.watched() && job.output.sort_only) {
    console.say(std::to_string(stats.sites) + " sites are in the cache.");
  } else if (console.watched()) {
    console.say(std::to_string(stats.features) + " " + name_of(job.options.geometry) + " of " +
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
  if (status != 0) kvoronoi::end_by_received_signal();
  return status;
}
