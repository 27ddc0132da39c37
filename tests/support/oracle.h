// The diagram straight from its definition: every pair against every site, in rational numbers. It shares no
// code with the library, and knows nothing of its perturbation.
#pragma once

#include <gmpxx.h>

#include <span>
#include <string>

#include "support/features.h"

namespace kvoronoi::test {

/// The nearest double, by bisection over all of them; an infinity if the value is beyond their range.
double nearest_double(const mpq_class& value);

/// Empty if `actual` is exactly the uncut edges of orders 1 to `max_order` (or kFarthest); else what is
/// wrong.
std::string fault_in_edges(const Features& actual, std::span<const Site> sites, int max_order);

}  // namespace kvoronoi::test
