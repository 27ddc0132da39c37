// SQL on the connection that GDAL has to a SQLite database, and filling tables as fast as SQLite allows.
#pragma once

#include <sqlite3.h>

#include <cstddef>
#include <exception>
#include <functional>
#include <initializer_list>
#include <span>
#include <string>
#include <variant>

namespace kvoronoi::ogr {

/// From construction until allow_commit(), nothing on the connection can be committed. SQLite ends a
/// transaction by itself on a full disk, and GDAL's next statements would then take effect one by one.
/// Every failure throws Error.
class Database {
 public:
  using Value = std::variant<sqlite3_int64, double, std::string, std::span<const unsigned char>>;

  /// The rows of one insert(), of which there is at least one.
  struct Rows {
    /// Gives a value of the current row to one of the sqlite3_result functions. It must last until advance().
    std::function<void(int column, sqlite3_context* result)> put;
    /// Moves to the next row, if there is one.
    std::function<bool()> advance;
  };

  /// Messages call the file `shown`. One that is `disposable` is of no use unless the transaction commits.
  Database(sqlite3* handle, std::string shown, bool disposable);
  Database(const Database&) = delete;
  Database& operator=(const Database&) = delete;

  /// Runs a statement with a value for each `?`, and calls `on_row` for each row that it gives.
  void run(const std::string& sql, std::initializer_list<Value> values = {},
           const std::function<void(sqlite3_stmt*)>& on_row = {});
  /// The first value that a query gives, or 0.
  sqlite3_int64 integer(const std::string& query, std::initializer_list<Value> values = {});
  bool has_table(const std::string& name);

  /// Comes once before insert(), which may then have so many columns.
  void prepare_inserts(int max_columns);
  /// Inserts all rows with a single statement, which pulls them from a virtual table: nothing is buffered or
  /// bound, and no trigger fires. `into` is a table's SQL name, and its columns in parentheses unless all are
  /// given.
  void insert(const std::string& into, int columns, const Rows& rows);

  void allow_commit() { sqlite3_commit_hook(handle_, nullptr, nullptr); }

 private:
  struct Feed;
  void check(int status);

  sqlite3* handle_;
  std::string shown_;
  std::string feed_schema_;
  const Rows* rows_ = nullptr;
  std::exception_ptr thrown_;  ///< By `rows_`, and kept while SQLite is on the stack.
};

}  // namespace kvoronoi::ogr
