#include "stages/arcs.h"

#include "geometry/sphere.h"

namespace kvoronoi::ogr {
namespace {

/// No side spans more degrees than this, so that a great circle has at least 64.
constexpr double kLongestSide = 5.625;
constexpr int kMostHalvings = 60;

/// The difference between two longitudes, the shorter way round.
double eastwards(double from, double to) {
  const double difference = to - from;
  return difference > 180 ? difference - 360 : difference < -180 ? difference + 360 : difference;
}

/// Of up to 90 degrees, to seven digits and without a call.
double rough_sine(double degrees) {
  const double x = degrees * kDegree, y = x * x;
  return x * ((1 - y * (1.0 / 6)) +
              y * y * ((1.0 / 120 - y * (1.0 / 5040)) + y * y * (1.0 / 362880 - y * (1.0 / 39916800))));
}

class Arcs {
 public:
  Arcs(const Map& map, const Region& region, double tolerance)
      : sphere_(map.flattening()),
        e2_(map.flattening() * (2 - map.flattening())),
        seam_(map.seam()),
        region_(region.places),
        // In a region under a degree across, a metre may be wider than a cell.
        tolerance_(std::max(tolerance * std::min(region.size, 1.0) / map.radius() / kDegree, 0x1p-28)) {}

  bool operator()(Feature& feature) {
    Shape& shape = feature.shape;
    if (shape.kind(0) == Shape::Kind::point) return true;
    const bool line = shape.kind(0) == Shape::Kind::line;
    trace(shape.path(0), line);
    shape.clear();
    line ? make_lines(shape) : make_ring(shape);
    return shape.size() > 0;
  }

 private:
  /// Makes places_ the corners and all points between them. A ring's first corner is repeated.
  void trace(std::span<const Point> corners, bool line) {
    places_.clear();
    if (corners.empty()) return;
    places_.push_back(corners[0]);
    for (std::size_t i = 1; i < corners.size() + (line ? 0 : 1); ++i) {
      const Point from = corners[i - 1], to = corners[i < corners.size() ? i : 0];
      const auto begin = std::ssize(places_);
      if (from < to) {
        halve(from, to, 0);
      } else {
        halve(to, from, 0);
        std::reverse(places_.begin() + begin, places_.end());
      }
      places_.push_back(to);
    }
  }

  /// Appends the points strictly between a and b.
  void halve(Point a, Point b, int halvings) {
    const Point way{is_pole(a) || is_pole(b) ? 0 : eastwards(a.x, b.x), b.y - a.y};
    const bool is_short = std::abs(way.x) <= kLongestSide && std::abs(way.y) <= kLongestSide;
    if (halvings == kMostHalvings ||
        (is_short && (way.x == 0 || is_out_of_sight(a, way) || add_parabola(a, way))))
      return;
    const Vector sum = sphere_.direction(a) + sphere_.direction(b);
    Point middle = std::abs(way.x) == 180 ? Point{0, std::copysign(90, sum.z)} : sphere_.place(unit(sum));
    if (way.x == 0) middle.x = is_pole(a) ? b.x : a.x;
    halve(a, middle, halvings + 1);
    places_.push_back(middle);
    halve(middle, b, halvings + 1);
  }

  /// An arc stays between the longitudes of its ends, and bulges north or south by under way.x^2 / 8.
  bool is_out_of_sight(Point a, Point way) const {
    if (!region_.empty() && region_[0].contains(a)) return false;
    const double bulge = kDegree * way.x * way.x / 8;
    double west = a.x + std::min(way.x, 0.0);
    while (west < seam_) west += 360;
    while (west >= seam_ + 360) west -= 360;
    const Box reach{west, a.y + std::min(way.y, 0.0) - bulge, west + std::abs(way.x),
                    a.y + std::max(way.y, 0.0) + bulge};
    return std::ranges::none_of(region_, [&](const Box& box) {
      return box.intersects(reach) ||
             box.intersects({reach.xmin - 360, reach.ymin, reach.xmax - 360, reach.ymax});
    });
  }

  // A short arc is nearly a parabola. With c and s the cosine and sine of the latitude, and E and N the rates
  // of longitude and latitude, a great circle has the acceleration (2 E N s / c, -c s E^2). The terms in e^2
  // are the conformal latitude's first. For a length L in radians, the rest moves the arc by under (L / 20 +
  // e^4) L^2 / c^2. That bound is observed, by tests/stages/arcs_test.cpp. It may take a quarter of the
  // tolerance, and each of n chords strays by a further bend / (8 n^2).
  bool add_parabola(Point a, Point way) {
    const auto [east, north] = way;
    const double latitude = a.y + north / 2, c = rough_sine(90 - std::abs(latitude)),
                 s = rough_sine(latitude);
    const double length = std::sqrt(c * c * east * east + north * north), radians = kDegree * length;
    if (radians > c / 8 || (0.05 * radians + e2_ * e2_) * radians * length > 0.25 * tolerance_ * c * c)
      return false;
    const Point pull{kDegree * 2 * east * north * s / c * (1 - 2 * e2_ * c * c),
                     -kDegree * c * s * (east * east + 4 * e2_ * north * north)};
    const double bend = c * std::abs(pull.x * north - pull.y * east);
    if (bend <= 8 * 0.7 * tolerance_ * length) return true;
    const int chords = 1 + static_cast<int>(std::sqrt(bend / (8 * 0.7 * tolerance_ * length)));
    const double step = 1.0 / chords;
    for (int i = 1; i < chords; ++i) {
      const double t = i * step, sag = t * (t - 1) / 2;
      places_.push_back({eastwards(0, on_lattice(a.x + t * east + sag * pull.x)),
                         on_lattice(a.y + t * north + sag * pull.y)});
    }
    return true;
  }

  /// Goes on to a latitude, by so many degrees east, and stops on the seam if it passes that.
  void advance(double east, double latitude) {
    const Point from = path_.back(), to{from.x + east, latitude};
    if (std::abs(from.x - seam_ - 180) + std::abs(east) < 180 && to != from) return path_.push_back(to);
    const auto [low, high] = std::minmax(from, to);
    double seam = seam_ - 720;
    while (seam <= low.x) seam += 360;
    if (seam < high.x)
      path_.push_back({seam, on_lattice(low.y + (high.y - low.y) * ((seam - low.x) / (high.x - low.x)))});
    if (to != from) path_.push_back(to);
  }

  /// A line breaks where it passes through a pole.
  void make_lines(Shape& shape) {
    for (std::size_t i = 0; i + 1 < places_.size();) {
      const Point start = places_[i++];
      path_.assign(1, {is_pole(start) ? places_[i].x : start.x, start.y});
      for (double longitude = path_[0].x; i < places_.size() && !is_pole(places_[i]); ++i) {
        advance(eastwards(std::exchange(longitude, places_[i].x), places_[i].x), places_[i].y);
      }
      if (i < places_.size()) advance(0, places_[i].y);
      if (path_.size() > 1) shape.add(Shape::Kind::line, path_);
    }
  }

  void make_ring(Shape& shape) {
    if (places_.empty())
      return shape.add(Shape::Kind::shell,
                       {{{seam_, -90}, {seam_ + 360, -90}, {seam_ + 360, 90}, {seam_, 90}}});
    places_.pop_back();
    std::rotate(places_.begin(), std::ranges::find_if_not(places_, is_pole), places_.end());
    places_.push_back(places_.front());
    path_ = {places_.front()};
    double longitude = path_[0].x;
    for (const Point place : std::span(places_).subspan(1)) {
      double east = is_pole(place) ? 0 : eastwards(std::exchange(longitude, place.x), place.x);
      if (const Point last = path_.back(); is_pole(last)) {
        // The cell is on the left and is convex, so the way along the north pole is westwards, by 180 at
        // most.
        if (east * last.y > 90 * 90) east -= 4 * last.y;
        advance(std::exchange(east, 0), last.y);
      }
      advance(east, place.y);
    }
    const double winding = path_.back().x - path_.front().x;
    path_.pop_back();
    if (winding != 0) close_over_pole(winding);
    if (path_.size() > 2) shape.add(Shape::Kind::shell, path_);
  }

  /// A ring that goes round a pole starts and ends on the seam, and is closed along that pole.
  void close_over_pole(double winding) {
    const auto start =
        std::ranges::find_if(path_, [&](Point p) { return std::remainder(p.x - seam_, 360) == 0; });
    for (Point& p : std::span(path_.begin(), start)) p.x += winding;
    std::rotate(path_.begin(), start, path_.end());
    const Point first = path_.front();
    // The way round does not tell which pole: where a cell is thinner than the lattice, rounding can turn it
    // inside out. But no cell exceeds a hemisphere, which is 360 in these units, and the wrong pole changes
    // the area by 720.
    double northern_area = 0;
    path_.push_back({first.x + winding, first.y});
    for (std::size_t i = 1; i < path_.size(); ++i)
      northern_area += (path_[i].x - path_[i - 1].x) * (1 - rough_sine((path_[i].y + path_[i - 1].y) / 2));
    const double pole = -180 < northern_area && northern_area < 540 ? 90 : -90;
    path_.insert(path_.end(), {{first.x + winding, pole}, {first.x, pole}});
  }

  Sphere sphere_;
  double e2_;  // The eccentricity, squared.
  double seam_;
  std::vector<Box> region_;
  double tolerance_;  // In degrees.
  std::vector<Point> places_;
  std::vector<Point> path_;
};

}  // namespace

Line draw_arcs(Line before, const Map& map, const Region& region, double tolerance) {
  return each_feature(std::move(before), Arcs(map, region, tolerance));
}

}  // namespace kvoronoi::ogr
