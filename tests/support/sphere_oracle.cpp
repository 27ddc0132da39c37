#include "support/sphere_oracle.h"

#include <gmpxx.h>

#include <map>

#include "geometry/sphere.h"

namespace kvoronoi::test {
namespace {

using Exact = std::array<mpq_class, 3>;
/// A point of a bisector, as a combination of two directions in its plane.
using Turn = std::array<mpq_class, 2>;

Exact combine(const mpq_class& s, const Exact& a, const mpq_class& t, const Exact& b) {
  return {s * a[0] + t * b[0], s * a[1] + t * b[1], s * a[2] + t * b[2]};
}
mpq_class dot(const Exact& a, const Exact& b) { return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]; }
Exact cross(const Exact& a, const Exact& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

Exact lift(Point p) {
  const mpq_class x = p.x, y = p.y, square = x * x + y * y;
  return {2 * x / (1 + square), 2 * y / (1 + square), (1 - square) / (1 + square)};
}

Vector rounded(const Exact& v) {
  const mpq_class size = abs(v[0]) + abs(v[1]) + abs(v[2]);
  return unit(
      {mpq_class(v[0] / size).get_d(), mpq_class(v[1] / size).get_d(), mpq_class(v[2] / size).get_d()});
}

bool earlier(const Turn& a, const Turn& b) {
  const auto lower = [](const Turn& t) { return t[1] < 0 || (t[1] == 0 && t[0] < 0); };
  return lower(a) != lower(b) ? lower(b) : a[0] * b[1] > a[1] * b[0];
}

double gap(Vector a, Vector b) { return std::sqrt(dot(a - b, a - b)); }

using Arcs = std::map<std::vector<SiteId>, std::pair<Vector, Vector>>;

/// Goes round the bisector of sites a and b with a on the left, from each place where a third site is as near
/// as they are to the next.
void add_arcs(std::span<const Site> places, const std::vector<Exact>& sites, std::size_t a, std::size_t b,
              int max_order, Arcs& arcs) {
  const Exact axis = combine(1, sites[a], -1, sites[b]);
  const Exact u = cross(axis, axis[0] == 0 && axis[1] == 0 ? Exact{1, 0, 0} : Exact{0, 0, 1}),
              v = cross(axis, u);
  std::vector<Turn> leads, stops;
  for (const Exact& site : sites) {
    const Exact way = combine(1, site, -1, sites[a]);
    const Turn& lead = leads.emplace_back(Turn{dot(u, way), dot(v, way)});
    if (lead != Turn{}) stops.insert(stops.end(), {{-lead[1], lead[0]}, {lead[1], -lead[0]}});
  }
  std::ranges::sort(stops, earlier);
  for (std::size_t i = 0; i < stops.size(); ++i) {
    const Turn &from = stops[i], &to = stops[(i + 1) % stops.size()];
    if (!earlier(from, to) && !earlier(to, from)) continue;
    const bool half = from[0] * to[1] == from[1] * to[0];
    const Turn between = half ? Turn{-from[1], from[0]} : Turn{from[0] + to[0], from[1] + to[1]};
    std::vector<SiteId> ids;
    for (std::size_t c = 0; c < sites.size(); ++c) {
      if (leads[c][0] * between[0] + leads[c][1] * between[1] > 0) ids.push_back(places[c].id);
    }
    if (max_order == kFarthest ? ids.size() + 2 != sites.size() : std::ssize(ids) >= max_order) continue;
    std::pair ends{rounded(combine(from[0], u, from[1], v)), rounded(combine(to[0], u, to[1], v))};
    if (max_order == kFarthest) ids.clear(), std::swap(ends.first, ends.second);
    std::ranges::sort(ids);
    ids.insert(ids.begin(), {places[a].id, places[b].id});
    arcs[ids] = ends;
  }
}

}  // namespace

std::string fault_on_sphere(const Features& edges, std::span<const Site> places, int max_order) {
  const Sphere sphere(Options().flattening);
  std::vector<Exact> sites;
  for (const Site& place : places) sites.push_back(lift(sphere.project(place.point)));
  Arcs arcs;
  for (std::size_t a = 0; a < sites.size(); ++a) {
    for (std::size_t b = 0; b < sites.size(); ++b) {
      if (places[a].id < places[b].id) add_arcs(places, sites, a, b, max_order, arcs);
    }
  }

  // Rounding moves an end by a step of the lattice at most, or onto a pole.
  const auto slack = [](Vector v) { return (std::hypot(v.x, v.y) < 1e-9 ? 0x1p-27 : 0x1p-32) * kDegree; };
  const auto is_at = [&](Point place, Vector v) { return gap(sphere.direction(place), v) <= slack(v); };
  for (const Feature& edge : edges) {
    const auto arc = arcs.extract(edge.ids);
    // Where four sites are exactly on a circle, two roundings of its centre may differ by a step.
    if (!arc && is_at(edge.points[0], sphere.direction(edge.points[1]))) continue;
    if (!arc) return "There is no such edge: " + describe(edge);
    if (!is_at(edge.points[0], arc.mapped().first) || !is_at(edge.points[1], arc.mapped().second))
      return "Wrong ends: " + describe(edge);
  }
  for (const auto& [ids, ends] : arcs) {
    if (gap(ends.first, ends.second) > 2 * slack(ends.first)) return "Missing: " + describe({0, ids, {}});
  }
  return {};
}

}  // namespace kvoronoi::test
