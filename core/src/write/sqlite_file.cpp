#include "write/sqlite_file.h"

#include <sqlite3.h>

#include <string>
#include <utility>

#include "kvoronoi/error.h"

namespace kvoronoi::ogr {
namespace {

constexpr int kPatienceMilliseconds = 2000;

struct Answer {
  bool locked = false;
  std::string last_value;
};

/// Runs statements on a connection of their own.
Answer ask(const std::filesystem::path& file, const char* sql) {
  Answer answer;
  const auto keep = [](void* text, int /*columns*/, char** values, char** /*names*/) {
    *static_cast<std::string*>(text) = values[0] != nullptr ? values[0] : "";
    return 0;
  };
  sqlite3* handle = nullptr;
  if (sqlite3_open_v2(file.string().c_str(), &handle, SQLITE_OPEN_READWRITE, nullptr) == SQLITE_OK) {
    sqlite3_busy_timeout(handle, kPatienceMilliseconds);
    answer.locked = sqlite3_exec(handle, sql, keep, &answer.last_value, nullptr) == SQLITE_BUSY;
  }
  sqlite3_close(handle);
  return answer;
}

}  // namespace

// In WAL mode an idle connection keeps a shared lock on the file, which only this locking mode runs into.
bool is_database_in_use(const std::filesystem::path& file) {
  return ask(file, "PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK").locked;
}

// A change of mode rewrites a few bytes of the header. Going by way of MEMORY spares that a journal file.
WriteAheadLog::WriteAheadLog(std::filesystem::path file, const std::string& shown)
    : file_(std::move(file)), was_on_(ask(file_, "PRAGMA journal_mode").last_value == "wal") {
  if (!was_on_ && ask(file_, "PRAGMA journal_mode = MEMORY; PRAGMA journal_mode = WAL").locked)
    fail_on_lock(shown);
}

// Where another program stands in the way of either step, the database is whole all the same.
WriteAheadLog::~WriteAheadLog() {
  ask(file_, was_on_ ? "PRAGMA wal_checkpoint(TRUNCATE)"
                     : "PRAGMA wal_checkpoint(TRUNCATE); PRAGMA journal_mode = MEMORY");
}

void fail_on_lock(const std::string& shown) {
  throw Error(shown +
              " is locked by another program, and is left as it is. Run again when that has finished.");
}

}  // namespace kvoronoi::ogr
