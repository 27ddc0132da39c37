#include "support/shapes.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <random>
#include <stdexcept>
#include <string>

namespace kvoronoi::test {
namespace {

constexpr double kSide = 100'000;
constexpr double kTurn = 2 * std::numbers::pi;

/// The standard distributions differ between libraries, so they are not used.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}
  double unit() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  std::size_t below(std::size_t count) { return engine_() % count; }
  double whole(std::size_t count) { return static_cast<double>(below(count)); }
  Point in_square() { return {kSide * unit(), kSide * unit()}; }

 private:
  std::mt19937_64 engine_;
};

using Maker = std::function<Point(std::size_t)>;

Point in_zone(Point p) { return {400'000 + p.x, 5'200'000 + p.y}; }
Point polar(double radius, double angle) { return {radius * std::cos(angle), radius * std::sin(angle)}; }

Maker map_maker(std::string_view shape, std::size_t count, Random& random) {
  const auto columns = static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(count))));
  const auto node = [columns](std::size_t i) {
    const std::size_t row = i / columns;
    return Point{static_cast<double>(row), static_cast<double>(i % columns)};
  };
  std::vector<Point> places(300);
  for (Point& place : places) place = random.in_square();

  if (shape == "uniform") return [&](std::size_t) { return in_zone(random.in_square()); };
  if (shape == "towns") {
    return [&, places](std::size_t) {
      const auto town = static_cast<std::size_t>(std::pow(301, random.unit())) - 1;
      const double spread = std::pow(10, 1 + 2.3 * std::fmod(0.618 * static_cast<double>(town + 1), 1));
      const double radius = spread * std::sqrt(-2 * std::log(1 - random.unit()));
      const Point way = polar(radius, kTurn * random.unit());
      return in_zone({places[town].x + way.x, places[town].y + way.y});
    };
  }
  if (shape == "roads") {
    return [&, places](std::size_t) {
      const std::size_t road = random.below(60);
      const Point a = places[2 * road], b = places[2 * road + 1];
      const double t = random.unit();
      const Point p = in_zone({std::lerp(a.x, b.x, t), std::lerp(a.y, b.y, t)});
      return Point{std::round(100 * p.x) / 100, std::round(100 * p.y) / 100};
    };
  }
  if (shape == "grid") return [=](std::size_t i) { return in_zone({25 * node(i).x, 25 * node(i).y}); };
  if (shape == "skewgrid") {
    return [=, step = polar(12.3, 0.3)](std::size_t i) {
      return in_zone({node(i).x * step.x - node(i).y * step.y, node(i).x * step.y + node(i).y * step.x});
    };
  }
  if (shape == "wheel") {
    return [=](std::size_t i) {
      return in_zone(i == 0
                         ? Point{}
                         : polar(kSide / 2, kTurn * static_cast<double>(i) / static_cast<double>(count - 1)));
    };
  }
  if (shape == "line")
    return [](std::size_t i) { return in_zone({3 * static_cast<double>(i), 4 * static_cast<double>(i)}); };
  if (shape == "outlier") {
    return [&](std::size_t i) {
      return i == 0 ? Point{} : i == 1 ? Point{-3.4028235e38, -3.4028235e38} : in_zone(random.in_square());
    };
  }
  return {};
}

/// A product of Gaussian primes, each taken as it is or conjugated, has the same norm whatever the choice.
Point on_whole_circle(Random& random) {
  Point p{random.below(2) == 0 ? 1.0 : -1.0, 0};
  for (const Point prime : {Point{1, 1}, {2, 1}, {3, 2}, {4, 1}, {5, 2}, {6, 1}, {5, 4}, {7, 2}, {6, 5}}) {
    const double y = random.below(2) == 0 ? prime.y : -prime.y;
    p = {p.x * prime.x - p.y * y, p.x * y + p.y * prime.x};
  }
  return p;
}

Maker hard_maker(std::string_view shape, std::size_t count, Random& random) {
  const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(count))) + 2;
  const auto lattice = [&random, side](double base, double step) -> Maker {
    return [=, &random](std::size_t) {
      return Point{base + step * random.whole(side), base + step * random.whole(side)};
    };
  };
  const auto scaled = [&](double scale) -> Maker {
    if (random.below(2) == 0) return lattice(-scale, scale);
    return [&random, scale](std::size_t) {
      return Point{scale * (random.unit() - 0.5), scale * (random.unit() - 0.5)};
    };
  };
  if (shape == "lattice") return lattice(-2, 1);
  if (shape == "decimals") return lattice(0.1, 0.1);
  if (shape == "ulps") return lattice(1, 0x1p-52);
  if (shape == "tiny") return scaled(1e-300);
  if (shape == "huge") return scaled(1e300);
  if (shape == "cocircular") return [&](std::size_t) { return on_whole_circle(random); };
  if (shape == "column") return [&, count](std::size_t) { return Point{7, random.whole(3 * count)}; };
  if (shape == "comb") {
    return [](std::size_t i) {
      return i == 0 ? Point{9, 9} : Point{static_cast<double>(i), -static_cast<double>(i)};
    };
  }
  const auto length = static_cast<double>(400 * count);
  const auto bunched = [&random, count, length] {
    const double start = length / 4 * random.whole(3);
    return start + random.whole(count);
  };
  if (shape == "transects") {
    return [=, &random](std::size_t) { return Point{bunched(), length * random.whole(3)}; };
  }
  if (shape == "fence") {
    return [=](std::size_t i) {
      const double t = bunched();
      return std::array{Point{t, 0}, Point{length - t, t}, Point{0, length - t}}[i % 3];
    };
  }
  const auto share = [count](std::size_t i) { return static_cast<double>(i) / static_cast<double>(count); };
  if (shape == "circle") return [=](std::size_t i) { return in_zone(polar(kSide / 2, kTurn * share(i))); };
  if (shape == "slant") return [=](std::size_t i) { return in_zone(polar(kSide * share(i), 0.3)); };
  if (shape == "hubs") return [&](std::size_t i) { return polar(i < 3 ? 1 : 1000, kTurn * random.unit()); };
  if (shape == "parabola")
    return [](std::size_t i) { return Point{static_cast<double>(i), static_cast<double>(i * i)}; };
  if (shape == "mixed") {
    return [&](std::size_t) {
      const auto any = [&] { return (random.whole(5) - 2) * std::pow(10, 102 * (random.whole(7) - 3)); };
      return Point{any(), any()};
    };
  }
  throw std::invalid_argument("There is no shape '" + std::string(shape) + "'.");
}

}  // namespace

std::vector<Site> make_sites(std::string_view shape, std::size_t count, std::uint64_t seed) {
  Random random(seed);
  Maker make = map_maker(shape, count, random);
  if (!make) make = hard_maker(shape, count, random);
  std::vector<Site> sites(count);
  for (std::size_t i = 0; i < count; ++i) {
    sites[i] = {make(i), static_cast<SiteId>(i) + 1};
    std::swap(sites[i].point, sites[random.below(i + 1)].point);
  }
  return sites;
}

}  // namespace kvoronoi::test
