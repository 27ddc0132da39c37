// Where the library's exceptions and warnings become GDAL's.
#pragma once

#include <cpl_error.h>

#include <new>
#include <string>
#include <utility>
#include <vector>

#include "kvoronoi/context.h"
#include "kvoronoi/ogr/option_table.h"

namespace kvoronoi::gdal {

/// Stands in every call from GDAL into the library.
class Barrier {
 public:
  Barrier() {
    // The library may warn while it has GDAL's error handler replaced, so warnings wait until it returns.
    context_.on_warning = [this](const std::string& message) {
      warnings_.push_back(respell_options(message));
    };
    context_.on_note = [](const std::string& message) { CPLDebug("KVORONOI", "%s", message.c_str()); };
  }

  Context& context() { return context_; }

  /// Does the work, or else raises a CPLError and returns false.
  template <class Work>
  bool run(Work work) noexcept {
    try {
      respell_failure_of(work);
      report_warnings();
      return true;
    } catch (const std::bad_alloc&) {
      fail(CPLE_OutOfMemory, "The machine is out of memory. Give a lower limit with the open option MEMORY.");
    } catch (const UsageError& error) {
      fail(CPLE_IllegalArg, error.what());
    } catch (const std::exception& error) {
      fail(CPLE_AppDefined, error.what());
    } catch (...) {
      fail(CPLE_AppDefined, "A GDAL driver failed without a reason while the points were read.");
    }
    return false;
  }

 private:
  /// A message of the library, with each --option that it names in the driver's spelling. Otherwise the
  /// advice to add --t_srs would lead to ogr2ogr's option of that name, which transforms too late.
  static std::string respell_options(const std::string& message) {
    return ogr::respell_options(message, [](const auto& spec) { return "the open option " + spec.key(); });
  }

  template <class Work>
  static void respell_failure_of(Work work) try {
    // Clients take GDAL's last error for ours, also one that the library has dealt with.
    const CPLErrorStateBackuper last_error;
    work();
  } catch (const UsageError& error) {
    const std::string culprit = error.option().empty() ? "" : "In --" + error.option() + ": ";
    throw UsageError(error.option(), respell_options(culprit + error.what()));
  } catch (const Error& error) {
    throw Error(respell_options(error.what()));
  }

  void report_warnings() {
    for (const std::string& warning : std::exchange(warnings_, {}))
      CPLError(CE_Warning, CPLE_AppDefined, "%s", warning.c_str());
  }

  void fail(CPLErrorNum number, const char* message) {
    report_warnings();
    CPLError(CE_Failure, number, "%s", message);
  }

  Context context_;
  std::vector<std::string> warnings_;
};

}  // namespace kvoronoi::gdal
