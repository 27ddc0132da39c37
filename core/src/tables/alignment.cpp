#include "tables/alignment.h"

#include "tables/numbers.h"

namespace kvoronoi::ogr {
namespace {

bool is_number(std::string_view word) {
  return parse_number(word, DecimalMark::point) || parse_number(word, DecimalMark::comma);
}

/// Joins the words that are one space apart, and for which joins(left, right) holds.
template <class Joins>
Cells joined(const Cells& words, Joins joins) {
  Cells cells;
  std::string_view last;
  for (const std::string_view word : words) {
    if (!cells.empty() && last.end() + 1 == word.begin() && *last.end() == ' ' && joins(last, word)) {
      cells.back() = {cells.back().begin(), word.end()};
    } else {
      cells.push_back(word);
    }
    last = word;
  }
  return cells;
}

/// Where cells lie in a line, in characters. Empty if one has been rewritten, and lies elsewhere.
std::vector<std::pair<std::size_t, std::size_t>> spans_in(std::string_view line, const Cells& cells) {
  std::vector<std::pair<std::size_t, std::size_t>> spans;
  const char* at = line.data();
  std::size_t count = 0;
  const auto advance = [&](const char* to) {
    for (; at < to; ++at) count += (*at & 0xC0) != 0x80 ? 1 : 0;
    return count;
  };
  for (const std::string_view cell : cells) {
    if (std::less()(cell.begin(), at) || std::less()(line.end(), cell.end())) return {};
    const std::size_t begin = advance(cell.begin());
    spans.emplace_back(begin, advance(cell.end()));
  }
  return spans;
}

}  // namespace

void Alignment::regroup(std::string_view line, std::size_t width,
                        const std::function<bool(const Cells&)>& is_record, Cells& words) {
  if (words.size() > 1 && words.back().empty() && !line.ends_with('"')) words.pop_back();
  const bool aligned = line.find("  ") != std::string_view::npos;
  if (!wide_ && !aligned && words.size() <= width) return;
  // A phrase is a run of words with single spaces between them.
  Cells phrases = joined(words, [](std::string_view, std::string_view) { return true; });
  const auto take = [&](const Cells& cells) {
    if (cells.size() != width || !is_record(cells)) return false;
    if (aligned) columns_ = spans_in(line, cells);
    words = cells;
    return true;
  };
  if (is_record) {
    if ((wide_ && take(phrases)) || take(words) || take(phrases)) return;
    if (take(joined(words,
                    [](std::string_view a, std::string_view b) { return !is_number(a) && !is_number(b); })))
      return;
    if (aligned && phrases.size() < width && place_under_columns(line, phrases)) words = phrases;
  }
  if (wide_) words = phrases;
  if (aligned && (!is_record || (words.size() == width && columns_.empty())))
    columns_ = spans_in(line, words);
}

/// Fills in the blank cells of a short row, if each phrase lies under one column.
bool Alignment::place_under_columns(std::string_view line, Cells& phrases) const {
  const std::vector<Span> spans = spans_in(line, phrases);
  Cells cells(columns_.size());
  auto column = columns_.begin();
  for (std::size_t i = 0; i < spans.size(); ++i, ++column) {
    while (column != columns_.end() && column->second <= spans[i].first) ++column;
    if (column == columns_.end() || spans[i].second <= column->first) return false;
    cells[column - columns_.begin()] = phrases[i];
  }
  if (!spans.empty()) phrases = cells;
  return !spans.empty();
}

}  // namespace kvoronoi::ogr
