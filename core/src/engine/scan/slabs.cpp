#include "engine/scan/slabs.h"

#include <algorithm>

namespace kvoronoi::scan {

std::span<const Site> Slabs::next(const std::function<void(const Site&)>& also) {
  if (!more_) return {};
  const Point after = slab_.empty() ? Point{-kInfinity.x, 0} : slab_.back().point;
  Point limit = kInfinity;
  slab_.clear();
  const auto keep_first = [&] {
    merge_coincident(slab_);
    if (slab_.size() <= scanner_.capacity()) return;
    slab_.resize(scanner_.capacity());
    limit = slab_.back().point;
  };
  scanner_.for_each_site([&](const Site& site) {
    if (also) also(site);
    if (!precedes(after, site.point) || precedes(limit, site.point)) return;
    if (slab_.size() == slab_.capacity())
      slab_.reserve(std::min(2 * slab_.size() + 2, 2 * scanner_.capacity()));
    slab_.push_back(site);
    if (slab_.size() == 2 * scanner_.capacity()) keep_first();
  });
  keep_first();
  more_ = !at_infinity(limit);
  return slab_;
}

std::optional<std::size_t> place_in(std::span<const Site> slab, Point point) {
  if (precedes(point, slab.front().point) || precedes(slab.back().point, point)) return std::nullopt;
  return std::ranges::lower_bound(slab, point, precedes, &Site::point) - slab.begin();
}

// A slab's duplicates are told from its sites in the pass after the one that found the lowest ids.
Census take_census(Scanner& scanner, const std::function<void(std::uint64_t)>& after_first_pass) {
  Census census;
  Slabs slabs(scanner);
  std::span slab = slabs.next([&](const Site& site) { census.bounds.include(site.point); });
  after_first_pass(scanner.reader().points());

  std::pmr::vector<Site> previous(scanner.memory());
  std::pmr::vector<bool> met(scanner.memory());
  const std::function<void(const Site&)> check = [&](const Site& site) {
    const std::optional<std::size_t> i = place_in(previous, site.point);
    if (!i) return;
    if (site.id == previous[*i].id && !met[*i]) {
      met[*i] = true;
    } else {
      census.duplicates.add(site.id);
    }
  };
  while (!slab.empty()) {
    census.sites += slab.size();
    previous.assign(slab.begin(), slab.end());
    met.assign(slab.size(), false);
    slab = slabs.next(check);
    if (slab.empty() && census.sites + census.duplicates.count() < scanner.reader().points())
      scanner.for_each_site(check);
  }
  return census;
}

}  // namespace kvoronoi::scan
