// The records of a Shapefile: shapes in the .shp, their places in the .shx, and values in the .dbf. The
// layouts are those of Esri's "Shapefile Technical Description", and of dBASE III.
#include <bit>
#include <utility>

#include "gis/fields.h"
#include "gis/spelling.h"
#include "write/filler.h"

namespace kvoronoi::ogr {
namespace {

/// Many programs keep a place in these files in a signed integer of 32 bits.
constexpr std::uint64_t kMostFileBytes = std::numeric_limits<std::int32_t>::max();

template <std::endian kOrder = std::endian::little, class... Values>
void put(std::string& bytes, Values... values) {
  const auto put_one = [&](auto value) {
    auto own = std::bit_cast<std::array<char, sizeof value>>(value);
    if (kOrder != std::endian::native) std::ranges::reverse(own);
    bytes.append(own.data(), own.size());
  };
  (put_one(values), ...);
}

void check_size(std::uint64_t bytes, const Destination& destination) {
  if (bytes > kMostFileBytes) destination.format().refuse("more than 2 GB in a file");
}

FilledFile open_part(const Destination& destination, const char* extension) {
  return {destination.staging().file().replace_extension(extension), destination};
}

/// The .shp and the .shx, which count in words of two bytes.
class Shapes {
 public:
  explicit Shapes(const Destination& destination)
      : destination_(destination),
        shp_(open_part(destination, "shp")),
        shx_(open_part(destination, "shx")),
        header_(shp_.read(0, kHeaderBytes)) {
    shx_.read(0, kHeaderBytes);
  }

  void add(const Shape& shape, const Box& bounds) {
    content_.assign(header_, kTypeAt, 4);
    if (shape.kind(0) == Shape::Kind::point) {
      put(content_, bounds.xmin, bounds.ymin);
    } else {
      put_paths(shape, bounds);
    }
    std::string numbers;
    put<std::endian::big>(numbers, ++count_, words(content_.size()), words(size_), words(content_.size()));
    check_size(size_ += 8 + content_.size(), destination_);
    shp_.append(std::string_view(numbers).substr(0, 8));
    shp_.append(content_);
    shx_.append(std::string_view(numbers).substr(8));
    extent_.include(bounds);
  }

  void finish() {
    const auto finish_file = [&](FilledFile& file, std::uint64_t size) {
      std::string middle;
      put<std::endian::big>(middle, words(size));
      put(middle.append(header_, kSizeAt + 4, 8), extent_.xmin, extent_.ymin, extent_.xmax, extent_.ymax);
      file.write(kSizeAt, middle);
      file.close();
    };
    finish_file(shp_, size_);
    finish_file(shx_, kHeaderBytes + std::uint64_t{8} * count_);
  }

 private:
  static constexpr std::size_t kHeaderBytes = 100, kSizeAt = 24, kTypeAt = 32;

  static std::uint32_t words(std::uint64_t bytes) { return static_cast<std::uint32_t>(bytes / 2); }

  /// Here a ring repeats its first point, and runs the other way round.
  void put_paths(const Shape& shape, const Box& bounds) {
    const bool rings = shape.kind(0) != Shape::Kind::line;
    const auto paths = static_cast<std::uint32_t>(shape.size());
    const auto points = static_cast<std::uint32_t>(shape.points().size() + (rings ? paths : 0));
    put(content_, bounds.xmin, bounds.ymin, bounds.xmax, bounds.ymax, paths, points);
    for (std::uint32_t i = 0, first = 0; i < paths; first += shape.path(i++).size() + (rings ? 1 : 0))
      put(content_, first);
    for (std::size_t i = 0; i < paths; ++i) {
      const std::span<const Point> path = shape.path(i);
      if (rings) put(content_, path[0].x, path[0].y);
      for (std::size_t j = 0; j < path.size(); ++j) {
        const Point point = path[rings ? path.size() - 1 - j : j];
        put(content_, point.x, point.y);
      }
    }
  }

  const Destination& destination_;
  FilledFile shp_, shx_;
  std::string header_;
  std::string content_;
  std::uint64_t size_ = kHeaderBytes;
  std::uint32_t count_ = 0;
  Box extent_;
};

/// The .dbf. A row is a space, and then each value as text of its column's width.
class Rows {
 public:
  Rows(const Destination& destination, int fields)
      : destination_(destination),
        dbf_(open_part(destination, "dbf")),
        header_(dbf_.read(0, entry_at(fields) + 1)) {}

  void add(const OGRFeature& values) {
    row_ = " ";
    for (int i = 0; i < values.GetFieldCount(); ++i) {
      const char type = header_[entry_at(i) + kTypeAt];
      spell(values, i, type);
      if (text_.size() > width(i)) {
        destination_.format().check_length(text_, *values.GetFieldDefnRef(i));
        if (values.GetFieldDefnRef(i)->GetType() == OFTReal || type == 'D')
          destination_.format().refuse("the value " + text_ + " of the field " +
                                       values.GetFieldDefnRef(i)->GetNameRef());
        widen(i, row_.size() + (type == 'C' ? width(i) : 0));
      }
      const std::size_t padding = width(i) - text_.size();
      type == 'C' ? row_.append(text_).append(padding, ' ') : row_.append(padding, ' ').append(text_);
    }
    row_bytes_ = row_.size();
    check_size(header_.size() + std::uint64_t{++count_} * row_bytes_, destination_);
    dbf_.append(row_);
  }

  void finish() {
    std::string sizes;
    put(sizes, count_, static_cast<std::uint16_t>(header_.size()), static_cast<std::uint16_t>(row_bytes_));
    dbf_.append("\x1a");
    dbf_.write(0, header_.replace(kCountAt, sizes.size(), sizes));
    dbf_.close();
  }

 private:
  // The header has 32 bytes of its own, an entry of 32 for each column, and one that ends it.
  static constexpr std::size_t kCountAt = 4, kTypeAt = 11, kWidthAt = 16, kDecimalsAt = 17;
  static constexpr std::size_t kMostRowBytes = 65535;

  static std::size_t entry_at(int column) { return 32 * (static_cast<std::size_t>(column) + 1); }
  std::size_t width(int column) const {
    return static_cast<unsigned char>(header_[entry_at(column) + kWidthAt]);
  }

  /// Makes text_ a value, for a column of text (C), dates (D), truths (L) or numbers.
  void spell(const OGRFeature& values, int i, char type) {
    const OGRField& value = *values.GetRawFieldRef(i);
    text_.clear();
    if (!values.IsFieldSetAndNotNull(i)) {
      text_.assign(width(i), type == 'C' ? ' ' : type == 'D' ? '0' : type == 'L' ? '?' : '*');
    } else if (type == 'D') {
      text_ = CPLSPrintf(value.Date.Year < 0 ? "%05d%02d%02d" : "%04d%02d%02d", value.Date.Year,
                         value.Date.Month, value.Date.Day);
    } else if (type == 'L') {
      text_ = value.Integer != 0 ? "T" : "F";
    } else if (values.GetFieldDefnRef(i)->GetType() == OFTReal) {
      std::array<char, 640> digits;
      const int decimals = static_cast<unsigned char>(header_[entry_at(i) + kDecimalsAt]);
      text_.assign(
          digits.data(),
          std::to_chars(digits.begin(), digits.end(), value.Real, std::chars_format::fixed, decimals).ptr);
    } else {
      append_value(text_, values, i);
    }
  }

  /// Makes a column as wide as text_, by putting spaces at this place in the rows so far, from the last on.
  void widen(int column, std::size_t place) {
    const std::size_t more = text_.size() - width(column), old = std::exchange(row_bytes_, row_bytes_ + more);
    if (row_bytes_ > kMostRowBytes) destination_.format().refuse("so many fields of such long values");
    header_[entry_at(column) + kWidthAt] = static_cast<char>(text_.size());
    for (std::uint64_t end = count_; end > 0;) {
      const std::uint64_t count = std::min<std::uint64_t>(end, 2 * kMostRowBytes / row_bytes_);
      end -= count;
      const std::string narrow = dbf_.read(header_.size() + end * old, count * old);
      std::string wide;
      for (std::size_t at = 0; at < narrow.size(); at += old)
        wide.append(narrow, at, place).append(more, ' ').append(narrow, at + place, old - place);
      dbf_.write(header_.size() + end * row_bytes_, wide);
    }
    dbf_.write(header_.size() + std::uint64_t{count_} * row_bytes_, "");
  }

  const Destination& destination_;
  FilledFile dbf_;
  std::string header_;
  std::uint32_t count_ = 0;
  std::size_t row_bytes_ =
      static_cast<unsigned char>(header_.at(10)) + 256U * static_cast<unsigned char>(header_.at(11));
  std::string row_, text_;
};

}  // namespace

void fill_shapefile(FeatureStream& stream, const Destination& destination) {
  if (!stream.next()) return;
  Shapes shapes(destination);
  Rows rows(destination, stream.values().GetFieldCount());
  do {
    shapes.add(CurrentShape::of(stream), stream.bounds());
    rows.add(stream.values());
  } while (stream.next());
  shapes.finish();
  rows.finish();
}

}  // namespace kvoronoi::ogr
