#include "support/oracle.h"

#include <algorithm>
#include <bit>
#include <cfloat>
#include <cmath>
#include <map>
#include <set>

namespace kvoronoi::test {
namespace {

/// Stands for an end at infinity, in expected and in actual edges.
constexpr Point kFar{HUGE_VAL, HUGE_VAL};

struct Exact {
  mpq_class x;
  mpq_class y;
  SiteId id;
};

std::vector<Exact> distinct(std::span<const Site> sites) {
  std::map<Point, SiteId> lowest;
  for (const Site& site : sites) {
    SiteId& id = lowest.try_emplace(site.point, site.id).first->second;
    id = std::min(id, site.id);
  }
  std::vector<Exact> result;
  result.reserve(lowest.size());
  for (const auto& [p, id] : lowest) result.push_back({p.x, p.y, id});
  std::ranges::sort(result, {}, &Exact::id);
  return result;
}

/// The bisector is (a + b + t n) / 2, and has a on its left as t grows. A site changes sides at one t at
/// most.
void add_edges_of_pair(const std::vector<Exact>& sites, const Exact& a, const Exact& b, int max_order,
                       Features& edges) {
  const bool farthest = max_order == kFarthest;
  const mpq_class nx = a.y - b.y, ny = b.x - a.x;
  std::set<SiteId> ahead;  // Strictly closer than the pair; for the farthest diagram, strictly farther.
  std::map<mpq_class, std::vector<SiteId>> changes;
  for (const Exact& c : sites) {
    if (&c == &a || &c == &b) continue;
    const mpq_class power = (c.x - a.x) * (c.x - b.x) + (c.y - a.y) * (c.y - b.y);
    const mpq_class side = nx * (c.x - a.x) + ny * (c.y - a.y);
    if (side != 0) changes[power / side].push_back(c.id);
    if (((side != 0 ? side : power) < 0) != farthest) ahead.insert(c.id);
  }

  const auto vertex = [&](const mpq_class* t) {
    if (t == nullptr) return kFar;
    const Point p{nearest_double((a.x + b.x + *t * nx) / 2), nearest_double((a.y + b.y + *t * ny) / 2)};
    return std::isfinite(p.x) && std::isfinite(p.y) ? p : kFar;
  };
  const auto add = [&](const mpq_class* from, const mpq_class* to) {
    if (static_cast<int>(ahead.size()) >= std::max(max_order, 1)) return;
    const Point tail = vertex(from), head = vertex(to);
    const bool whole_line = (from == nullptr || *from < 0) && (to == nullptr || *to > 0);
    if (tail == head && !(tail == kFar && whole_line)) return;
    Feature edge{static_cast<std::int64_t>(farthest ? sites.size() - 1 : ahead.size() + 1),
                 {a.id, b.id},
                 {farthest ? head : tail, farthest ? tail : head},
                 tail == kFar || head == kFar};
    edge.ids.insert(edge.ids.end(), ahead.begin(), ahead.end());
    edges.push_back(edge);
  };
  const mpq_class* from = nullptr;
  for (const auto& [t, ids] : changes) {
    add(from, &t);
    for (const SiteId id : ids) {
      if (ahead.erase(id) == 0) ahead.insert(id);
    }
    from = &t;
  }
  add(from, nullptr);
}

bool heads_along_bisector(const Feature& edge, const std::vector<Exact>& sites, bool farthest) {
  const auto site = [&](SiteId id) { return *std::ranges::lower_bound(sites, id, {}, &Exact::id); };
  const Exact a = site(edge.ids[0]), b = site(edge.ids[1]);
  const mpq_class nx = a.y - b.y, ny = b.x - a.x;
  const mpq_class dx = mpq_class(edge.points[1].x) - edge.points[0].x,
                  dy = mpq_class(edge.points[1].y) - edge.points[0].y;
  return (farthest ? -1 : 1) * (dx * nx + dy * ny) > 1000 * abs(dx * ny - dy * nx);
}

}  // namespace

double nearest_double(const mpq_class& value) {
  const mpq_class size = abs(value);
  const auto exact = [](std::uint64_t bits) {
    const auto number = std::bit_cast<double>(bits);
    return std::isfinite(number) ? mpq_class(number) : mpq_class(mpq_class(0x1p1023) * 2);
  };
  std::uint64_t below = 0, above = std::bit_cast<std::uint64_t>(HUGE_VAL);
  while (above - below > 1) {
    const std::uint64_t middle = below + (above - below) / 2;
    (exact(middle) <= size ? below : above) = middle;
  }
  const int side = cmp(2 * size, exact(below) + exact(above));
  return sgn(value) * std::bit_cast<double>(side > 0 || (side == 0 && below % 2 == 1) ? above : below) + 0.0;
}

std::string fault_in_edges(const Features& actual, std::span<const Site> sites, int max_order) {
  const std::vector<Exact> exact = distinct(sites);
  Features expected;
  for (auto a = exact.begin(); a != exact.end(); ++a) {
    for (auto b = a + 1; b != exact.end(); ++b) add_edges_of_pair(exact, *a, *b, max_order, expected);
  }
  expected = sorted(expected);

  // Where a ray ends is not the definition's business, but which way it goes is.
  Features open_ended = actual;
  for (std::size_t i = 0; i < std::min(actual.size(), expected.size()); ++i) {
    if (!actual[i].unbounded || actual[i].ids != expected[i].ids) continue;
    if (!heads_along_bisector(actual[i], exact, max_order == kFarthest))
      return "wrong direction: " + describe(actual[i]);
    for (const std::size_t end : {0, 1}) {
      if (expected[i].points[end] == kFar) open_ended[i].points[end] = kFar;
    }
  }
  return difference(open_ended, expected);
}

}  // namespace kvoronoi::test
