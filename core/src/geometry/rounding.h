// The points that are written out, each the exact one rounded to the nearest doubles (ties to even).
//
// So a point depends on nothing but where it is: not on the order of its sites, nor on which three of many
// cocircular ones name it. And rounding is monotone: along an edge, no coordinate ever goes backwards.
#pragma once

#include "kvoronoi/types.h"

namespace kvoronoi {

/// The centre of the circle through three distinct sites. It is kInfinity if one of them is, if they are
/// collinear, or if it lies beyond the range of doubles.
Point circumcentre(Point a, Point b, Point c);

/// The y at which the bisector of a and b has this x. The bisector is not vertical.
double bisector_y(Point a, Point b, double x);

/// The x at which the bisector of a and b has this y. The bisector is not horizontal.
inline double bisector_x(Point a, Point b, double y) { return bisector_y({a.y, a.x}, {b.y, b.x}, y); }

}  // namespace kvoronoi
