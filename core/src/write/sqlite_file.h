// A SQLite file, such as a GeoPackage, that other programs may have open.
#pragma once

#include <filesystem>

namespace kvoronoi::ogr {

/// Whether the file is a database that another connection is reading or writing, or has open for editing as
/// QGIS does. That one would go on with the old file if a new one took its name.
bool is_database_in_use(const std::filesystem::path& file);

/// While it lives, changes to the database go to a log beside it: SQLite's WAL mode. So other programs can go
/// on reading, and a killed run leaves a file that opens. SQLite's usual journal would leave one that does
/// not, until somebody opens it for writing. At the end the log is written back, and the mode restored.
class WriteAheadLog {
 public:
  /// Throws Error if the file stays locked for some seconds. Messages call it `shown`.
  WriteAheadLog(std::filesystem::path file, const std::string& shown);
  WriteAheadLog(const WriteAheadLog&) = delete;
  WriteAheadLog& operator=(const WriteAheadLog&) = delete;
  ~WriteAheadLog();

 private:
  std::filesystem::path file_;
  bool was_on_ = false;
};

[[noreturn]] void fail_on_lock(const std::string& shown);

}  // namespace kvoronoi::ogr
