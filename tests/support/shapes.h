// Seeded sets of points, for the tests and the benchmarks. Ids count from 1, in shuffled order.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "kvoronoi/types.h"

namespace kvoronoi::test {

/// As in maps, in the metres of a UTM zone:
///   uniform   evenly spread over a square of 100 km
///   towns     clusters of very different sizes
///   roads     along straight lines, in whole centimetres
///   grid      a lattice, whose squares are all cocircular
///   skewgrid  a turned lattice, whose squares are nearly so
///   wheel     a circle and its centre
///   line      exactly collinear
///   outlier   uniform, with one point at the origin and one at a no-data value
inline constexpr std::array kMapShapes{"uniform",  "towns", "roads", "grid",
                                       "skewgrid", "wheel", "line",  "outlier"};

/// Made to break things:
///   lattice     drawn with repeats from a few whole numbers
///   decimals    the same in tenths, which doubles do not hold exactly
///   cocircular  exactly on one circle
///   circle      on one circle, up to rounding
///   slant       on one slanted line, up to rounding
///   column      on a vertical line
///   comb        on a line, but for one
///   transects   in bunches along three parallel lines, far apart
///   fence       in bunches along the sides of a triangle
///   hubs        a circle around a few sites
///   parabola    in convex position
///   ulps        a few last places apart
///   tiny, huge  `lattice` and random points, around 1e-300 and 1e300
///   mixed       of all magnitudes at once
inline constexpr std::array kHardShapes{"lattice",  "decimals", "cocircular", "circle", "slant",
                                        "column",   "comb",     "transects",  "fence",  "hubs",
                                        "parabola", "ulps",     "tiny",       "huge",   "mixed"};

/// Throws std::invalid_argument for a name that is in neither list.
std::vector<Site> make_sites(std::string_view shape, std::size_t count, std::uint64_t seed = 1);

}  // namespace kvoronoi::test
