#include "write/sqlite.h"

#include <cerrno>
#include <memory>
#include <new>
#include <utility>

#include "kvoronoi/error.h"
#include "write/staging.h"

namespace kvoronoi::ogr {
namespace {

/// c0,c1 and so on.
std::string feed_columns(int count) {
  std::string list = "c0";
  for (int i = 1; i < count; ++i) list += ",c" + std::to_string(i);
  return list;
}

}  // namespace

/// The virtual table that shows the rows of the running insert(), and its only cursor.
struct Database::Feed : sqlite3_vtab, sqlite3_vtab_cursor {
  explicit Feed(Database& owner) : sqlite3_vtab(), sqlite3_vtab_cursor(), database(owner) {}

  template <class Step>
  static int guarded(sqlite3_vtab_cursor* cursor, Step step) noexcept {
    Feed& feed = *static_cast<Feed*>(cursor);
    try {
      step(feed, *feed.database.rows_);
      return SQLITE_OK;
    } catch (...) {
      feed.database.thrown_ = std::current_exception();
      return SQLITE_ABORT;
    }
  }

  static sqlite3_module make_module() {
    sqlite3_module m{};
    m.xConnect = [](sqlite3* handle, void* owner, int, const char* const*, sqlite3_vtab** table, char**) {
      Database& parent = *static_cast<Database*>(owner);
      const int status = sqlite3_declare_vtab(handle, parent.feed_schema_.c_str());
      if (status != SQLITE_OK) return status;
      *table = new (std::nothrow) Feed(parent);
      return *table == nullptr ? SQLITE_NOMEM : SQLITE_OK;
    };
    m.xDisconnect = [](sqlite3_vtab* table) {
      delete static_cast<Feed*>(table);
      return SQLITE_OK;
    };
    m.xBestIndex = [](sqlite3_vtab*, sqlite3_index_info*) { return SQLITE_OK; };
    m.xOpen = [](sqlite3_vtab* table, sqlite3_vtab_cursor** cursor) {
      *cursor = static_cast<Feed*>(table);
      return SQLITE_OK;
    };
    m.xClose = [](sqlite3_vtab_cursor*) { return SQLITE_OK; };
    m.xFilter = [](sqlite3_vtab_cursor* cursor, int, const char*, int, sqlite3_value**) {
      return guarded(cursor, [](Feed& feed, const Rows&) { feed.has_row = true; });
    };
    m.xNext = [](sqlite3_vtab_cursor* cursor) {
      return guarded(cursor, [](Feed& feed, const Rows& rows) { feed.has_row = rows.advance(); });
    };
    m.xEof = [](sqlite3_vtab_cursor* cursor) { return static_cast<Feed*>(cursor)->has_row ? 0 : 1; };
    m.xColumn = [](sqlite3_vtab_cursor* cursor, sqlite3_context* result, int column) {
      return guarded(cursor, [&](Feed&, const Rows& rows) { rows.put(column, result); });
    };
    m.xRowid = [](sqlite3_vtab_cursor*, sqlite3_int64*) { return SQLITE_MISUSE; };
    return m;
  }

  Database& database;
  bool has_row = false;
};

Database::Database(sqlite3* handle, std::string shown, bool disposable)
    : handle_(handle), shown_(std::move(shown)) {
  if (disposable) {
    run("PRAGMA journal_mode = MEMORY");
    run("PRAGMA synchronous = OFF");
  }
  // WriteAheadLog writes the log back. A failure of that must not pass for a failure to commit.
  check(sqlite3_wal_autocheckpoint(handle, 0));
  check(sqlite3_db_config(handle, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr));
  const auto veto = [](void* /*context*/) { return 1; };
  sqlite3_commit_hook(handle, veto, nullptr);
}

void Database::prepare_inserts(int max_columns) {
  static const sqlite3_module module = Feed::make_module();
  feed_schema_ = "CREATE TABLE feed(" + feed_columns(max_columns) + ")";
  check(sqlite3_create_module(handle_, "kvoronoi_feed", &module, this));
  check(sqlite3_db_config(handle_, SQLITE_DBCONFIG_DEFENSIVE, 0, nullptr));
}

void Database::run(const std::string& sql, std::initializer_list<Value> values,
                   const std::function<void(sqlite3_stmt*)>& on_row) {
  sqlite3_stmt* statement = nullptr;
  check(sqlite3_prepare_v2(handle_, sql.c_str(), -1, &statement, nullptr));
  const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owner(statement, sqlite3_finalize);
  int place = 0;
  for (const Value& value : values) {
    if (const auto* text = std::get_if<std::string>(&value)) {
      check(sqlite3_bind_text(statement, ++place, text->c_str(), -1, SQLITE_STATIC));
    } else if (const auto* real = std::get_if<double>(&value)) {
      check(sqlite3_bind_double(statement, ++place, *real));
    } else if (const auto* bytes = std::get_if<std::span<const unsigned char>>(&value)) {
      check(sqlite3_bind_blob64(statement, ++place, bytes->data(), bytes->size(), SQLITE_STATIC));
    } else {
      check(sqlite3_bind_int64(statement, ++place, std::get<sqlite3_int64>(value)));
    }
  }
  int status = SQLITE_OK;
  while ((status = sqlite3_step(statement)) == SQLITE_ROW) {
    if (on_row) on_row(statement);
  }
  check(status);
}

sqlite3_int64 Database::integer(const std::string& query, std::initializer_list<Value> values) {
  sqlite3_int64 result = 0;
  run(query + " LIMIT 1", values, [&](sqlite3_stmt* row) { result = sqlite3_column_int64(row, 0); });
  return result;
}

bool Database::has_table(const std::string& name) {
  return integer("SELECT 1 FROM sqlite_master WHERE type = 'table' AND name = ?", {name}) != 0;
}

void Database::insert(const std::string& into, int columns, const Rows& rows) {
  rows_ = &rows;
  check(sqlite3_db_config(handle_, SQLITE_DBCONFIG_ENABLE_TRIGGER, 0, nullptr));
  run("INSERT OR FAIL INTO " + into + " SELECT " + feed_columns(columns) + " FROM kvoronoi_feed");
  check(sqlite3_db_config(handle_, SQLITE_DBCONFIG_ENABLE_TRIGGER, 1, nullptr));
}

void Database::check(int status) {
  if (thrown_) std::rethrow_exception(std::exchange(thrown_, nullptr));
  if (status == SQLITE_OK || status == SQLITE_DONE) return;
  if (status == SQLITE_FULL) fail_to_write(shown_, ENOSPC);
  if (status == SQLITE_IOERR) {
    const int cause = sqlite3_system_errno(handle_);
    fail_to_write(shown_, cause != 0 ? as_errno(cause) : errno);
  }
  throw Error("Cannot write " + shown_ + ": " + sqlite3_errmsg(handle_) + ".");
}

}  // namespace kvoronoi::ogr
