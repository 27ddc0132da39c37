// Gives the distinct sites in (x, y) order, though the source has duplicates and no order. A slab is the next
// s' of them (see scanner.h), each under its lowest id.
#pragma once

#include <functional>
#include <optional>
#include <span>

#include "engine/scan/scanner.h"
#include "engine/site_engine.h"

namespace kvoronoi::scan {

class Slabs {
 public:
  explicit Slabs(Scanner& scanner) : scanner_(scanner), slab_(scanner.memory()) {}

  /// The next slab, found in one pass, in which `also` sees every point. Empty after the last, without a
  /// pass.
  std::span<const Site> next(const std::function<void(const Site&)>& also = {});

 private:
  Scanner& scanner_;
  std::pmr::vector<Site> slab_;
  bool more_ = true;
};

/// The index of a site's point in a slab. Nothing if it comes before the slab or after it.
std::optional<std::size_t> place_in(std::span<const Site> slab, Point point);

/// Counts the sites and the duplicates, in about n / s passes. `after_first_pass` learns the number of
/// points.
Census take_census(Scanner& scanner, const std::function<void(std::uint64_t)>& after_first_pass);

}  // namespace kvoronoi::scan
