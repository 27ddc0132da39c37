// Longitudes and latitudes as people write them, and what they write for none.
#pragma once

#include "tables/numbers.h"

namespace kvoronoi::ogr {

struct Angle {
  double degrees;  ///< With the sign that is written.
  char letter;     ///< N, S, E, W, O or 0. O is east in some languages and west in others.
};

/// Such as 47°37'30"N, N 47 37.5, -47:37:30, 47d37m30s and 47.625 N.
std::optional<Angle> parse_angle(std::string_view text, DecimalMark mark);

/// The letter of a hemisphere that is given as a letter or a word, or 0.
char hemisphere_of(std::string_view word);

/// The sign of `degrees` is that of the whole. Nothing unless the others are from 0 to 60.
std::optional<double> sexagesimal(double degrees, double minutes, double seconds);

enum class Packing { none, ddmm, ddmmss };
/// The angle of a number like 473730.
std::optional<double> unpack(double number, Packing packing);

/// Empty, or a word like NA or null.
bool is_missing(std::string_view cell);
/// A number like -999 or -3.4e38, which may stand for a missing one.
bool is_filler(double number);

}  // namespace kvoronoi::ogr
