// A table before anything is known of its meaning.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace kvoronoi::ogr {

/// UTF-8 texts, valid until the next row is read.
using Cells = std::vector<std::string_view>;

/// Empty if the row is too short to have it.
inline std::string_view cell(const Cells& cells, std::size_t column) {
  return column < cells.size() ? cells[column] : "";
}

/// The rows of a text file or of a sheet, titles and header included. Failures throw Error.
class Rows {
 public:
  virtual ~Rows() = default;

  virtual void rewind() = 0;
  /// The next row that is not blank; false at the end.
  virtual bool next(Cells& cells) = 0;
  /// Where that row is, to start a sentence with: "Line 7 of wells.csv".
  virtual std::string where() const = 0;

  /// Tells what a whole row looks like, once that is known: how many cells it has, and a test of them. Text
  /// is cut into cells with that help where its quotes or spaces leave a doubt.
  virtual void expect(std::size_t /*width*/, const std::function<bool(const Cells&)>& /*is_record*/) {}
  /// Whether that row begins with a # that is not in quotes.
  virtual bool starts_with_hash() const { return false; }
  /// How many rows so far have had a quote that was taken as an ordinary character.
  virtual std::size_t stray_quotes() const { return 0; }
  /// Whether the file ends in that row, with no line break after it.
  virtual bool ends_abruptly() const { return false; }
  /// Whether some text so far was not UTF-8, and was taken for Windows-1252.
  virtual bool guessed_encoding() const { return false; }
};

}  // namespace kvoronoi::ogr
