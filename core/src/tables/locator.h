// From the cells of a row to where it is, however the coordinates are spelt.
#pragma once

#include <array>

#include "tables/bounds.h"

namespace kvoronoi::ogr {

/// A table's first rows.
using Sample = std::vector<std::vector<std::string>>;

class Locator {
 public:
  /// Works the spelling out from the names and the sample, and notes what it infers. Throws Error where that
  /// is in doubt. `projected` says that the CRS is known to be, whatever the columns are called.
  Locator(const CoordinateColumns& columns, const Header& header, const Sample& sample, DecimalMark mark,
          const TableOptions& options, bool projected, const std::string& dataset, const Context& context);

  /// Whether the names or the values speak of longitudes and latitudes, and whether the first place can be
  /// one.
  bool named_as_degrees() const { return degrees_; }
  bool in_degrees() const { return degrees_ && within_degrees_; }

  /// Nowhere, if a coordinate is missing. Throws BadFeature.
  void locate(const Cells& cells, Location& location);

 private:
  struct Axis {
    std::size_t column;
    std::optional<std::size_t> minutes{}, seconds{}, hemisphere{};
    char letter = 0;  ///< The hemisphere that the header names.
    Box usual{};      ///< Where the sample's values lie, in x, apart from fillers.
  };

  void find_parts(Axis& axis, bool is_x, const Header& header, const Sample& sample) const;
  void find_order(const Header& header, const Sample& sample, const TableOptions& options);
  void check_values(const Sample& sample, const TableOptions& options);
  std::array<std::string_view, 2> texts_of(const Cells& cells) const;
  std::optional<Angle> parse(std::string_view text) const;
  std::optional<double> read(std::string_view text, const Cells& cells, bool is_x) const;
  bool is_no_data(double value, double other, const Axis& axis) const;
  bool read_plain(const Cells& cells, Point& point) const;
  std::optional<Point> point_of(const Cells& cells, std::string_view& missing) const;

  std::array<Axis, 2> axes_;
  std::array<std::string, 2> names_;
  DecimalMark mark_;
  Packing packing_;
  std::optional<std::vector<double>> no_data_;
  const std::string dataset_;
  const Context& context_;
  bool degrees_;
  bool plain_ = false;  ///< Whether a cell that is a plain number is the whole coordinate.
  bool within_degrees_ = false;
  bool y_first_ = false;  ///< In a column that holds both.
  char letter_o_ = 0;
  bool warned_ = false;
};

}  // namespace kvoronoi::ogr
