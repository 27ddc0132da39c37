// Whole results as plain values, to be compared.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "kvoronoi/diagram.h"

namespace kvoronoi::test {

struct Feature {
  std::int64_t order;
  /// Of an edge, its two sites and then the closer ones. Of a cell, its sites.
  std::vector<SiteId> ids;
  /// An edge's tail and head, or a cell's corners.
  std::vector<Point> points;
  bool unbounded = false;

  friend auto operator<=>(const Feature&, const Feature&) = default;
};
using Features = std::vector<Feature>;

/// In the order of the stream.
Features pull(Stream stream);
Features sorted(Features features);

/// The sorted features of these sites.
Features compute(std::span<const Site> sites, const Options& options);

/// Empty if the two are equal; otherwise the first feature that only one has.
std::string difference(const Features& actual, const Features& expected);
std::string describe(const Feature& feature);

/// Options for the uncut edges, or the cells, of orders 1 to `max_order`; of the farthest diagram if that is
/// 0.
Options edges(int max_order);
Options cells(int max_order);
inline constexpr int kFarthest = 0;

Options within(std::size_t workspace, Options options, Engine engine = Engine::tiled);

/// The most workspace that is in use while all features are pulled, and how often the source is read.
struct Cost {
  std::size_t peak_bytes;
  std::uint64_t passes;
};
Cost cost_of(std::span<const Site> sites, const Options& options);

}  // namespace kvoronoi::test

/// Fails the test, with the row's description, unless a check has nothing to complain of.
#define VERIFY_NO(complaint)                \
  do {                                      \
    const std::string text_ = (complaint);  \
    QVERIFY2(text_.empty(), text_.c_str()); \
  } while (false)
