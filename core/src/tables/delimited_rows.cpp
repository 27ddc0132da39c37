#include "tables/delimited_rows.h"

#include <algorithm>
#include <cstring>

#include "gis/text.h"
#include "kvoronoi/error.h"

namespace kvoronoi::ogr {
namespace {

constexpr std::size_t kReadBytes = std::size_t{32} << 10;

}  // namespace

DelimitedRows::DelimitedRows(std::string path, std::string encoding, char separator)
    : path_(std::move(path)), encoding_(std::move(encoding)), separator_(separator) {
  for (const char c : {separator, separator == ' ' ? '\t' : separator, '\n', '\r', '\0'}) {
    ends_cell_[static_cast<unsigned char>(c)] = true;
  }
}

void DelimitedRows::rewind() {
  // Opening it anew leaves no buffer in which a change to the file could hide.
  file_ = std::make_unique<TextFile>(path_, encoding_);
  next_ = end_ = buffer_.data();
  line_ = 0;
  lines_in_row_ = 1;
  read_more();
}

bool DelimitedRows::next(Cells& cells) {
  do {
    line_ += lines_in_row_;
    while (!split_row(cells)) read_more();
    if (std::any_of(cells.begin(), cells.end(), [](std::string_view cell) { return !cell.empty(); }))
      return true;
  } while (!ends_abruptly_);
  return false;
}

std::string DelimitedRows::where() const { return "Line " + std::to_string(line_) + " of " + path_; }

/// Moves the unfinished row to the front of the buffer, and reads on behind it.
void DelimitedRows::read_more() {
  const auto kept = static_cast<std::size_t>(end_ - next_);
  if (kept > kMaxRowBytes + 1) fail("is longer than the limit of 1 MiB. Is a quote left open?");
  if (kept > 0) std::memmove(buffer_.data(), next_, kept);
  buffer_.resize(kept + kReadBytes + 1);
  const std::size_t count = file_->read(std::span(buffer_).subspan(kept, kReadBytes));
  all_read_ = count == 0;
  buffer_[kept + count] = '\n';
  next_ = buffer_.data();
  end_ = next_ + kept + count;
}

/// False, with nothing consumed, if the row may go on beyond what has been read.
bool DelimitedRows::split_row(Cells& cells) {
  cells.clear();
  rewritten_.clear();
  lines_in_row_ = 1;
  const char* at = next_;
  for (;; ++at) {
    at = skip_spaces(at);
    at = *at == '"' ? take_quoted(at, cells) : take_plain(at, cells);
    if (*at == '\n' || *at == '\r') break;
    if (*at == '\0') fail("holds a zero byte, so the file is damaged or is not a text table.");
    if (cells.size() == kMaxColumns)
      fail("has more than the limit of " + std::to_string(kMaxColumns) + " columns.");
  }
  if (end_ - at < 2 && !all_read_) return false;
  if (static_cast<std::size_t>(at - next_) > kMaxRowBytes) fail("is longer than the limit of 1 MiB.");
  ends_abruptly_ = at == end_;
  next_ = std::min(end_, ends_abruptly_ ? at : at + (at[0] == '\r' && at[1] == '\n' ? 2 : 1));
  return true;
}

const char* DelimitedRows::skip_spaces(const char* at) const {
  while (*at == ' ' || (*at == '\t' && separator_ != '\t')) ++at;
  return at;
}

/// Both take one cell, and return where it ends.
const char* DelimitedRows::take_plain(const char* at, Cells& cells) {
  const char* start = at;
  unsigned bits = 0;
  for (; !ends_cell_[static_cast<unsigned char>(*at)]; ++at) bits |= static_cast<unsigned char>(*at);
  const std::string_view text(start, at);
  cells.push_back(trimmed(bits < 0x80 || (at == end_ && !all_read_) ? text : as_utf8(text)));
  return at;
}

const char* DelimitedRows::take_quoted(const char* at, Cells& cells) {
  const char* close = at + 1;
  std::uint64_t line_breaks = 0;
  bool verbatim = true;
  for (; close != end_ && (*close != '"' || close[1] == '"'); ++close) {
    if (*close == '\0') return close;
    line_breaks += *close == '\n' || (*close == '\r' && close[1] != '\n') ? 1 : 0;
    verbatim = verbatim && *close != '"' && *close != '\r';
    if (*close == '"') ++close;
  }
  if (close == end_) {
    if (all_read_) fail("opens a quote that is never closed. Is the file cut short?");
    return end_;
  }
  const char* after = separator_ == ' ' ? close + 1 : skip_spaces(close + 1);
  if (!ends_cell_[static_cast<unsigned char>(*after)]) {
    // As in: "Old" Mill. Across lines, though, a stray quote would swallow whole rows.
    if (line_breaks > 0) fail("opens a quote that is not closed at the end of a cell.");
    return take_plain(at, cells);
  }
  lines_in_row_ += line_breaks;

  std::string_view text(at + 1, close);
  if (!verbatim) {
    std::string& plain = rewritten_.emplace_back();
    for (const char* c = at + 1; c != close; ++c) {
      if (*c == '"' || (*c == '\r' && c[1] == '\n')) ++c;
      plain += *c == '\r' ? '\n' : *c;
    }
    text = plain;
  }
  cells.push_back(as_utf8(text));
  return after;
}

std::string_view DelimitedRows::as_utf8(std::string_view text) {
  if (is_utf8(text)) return text;
  guessed_encoding_ = true;
  return rewritten_.emplace_back(from_windows_1252(text));
}

void DelimitedRows::fail(const std::string& fault) const { throw Error(where() + " " + fault); }

}  // namespace kvoronoi::ogr
