#include "stages/metric.h"

#include <geodesic.h>

#include "geometry/sphere.h"

namespace kvoronoi::ogr {
namespace {

class Plane final : public Metric {
 public:
  Point place_of(Point point) const override { return point; }
  double distance(Point a, Point b) const override { return std::hypot(b.x - a.x, b.y - a.y); }
  double remoteness(Point a, Point b) const override { return distance(a, b); }
  double bearing(Point from, Point to) const override { return std::atan2(to.y - from.y, to.x - from.x); }
  Point away(Point from, double bearing, double distance) const override {
    return {from.x + distance * std::cos(bearing), from.y + distance * std::sin(bearing)};
  }
  Point along(Point a, Point b, double share) const override { return between(a, b, share); }
  double foot(Point a, Point b, Point p) const override { return ogr::foot(a, b, p); }
  double area(const Shape& shape) const override {
    double sum = 0;
    for (std::size_t i = 0; i < shape.size(); ++i) sum += signed_area(shape.path(i));
    return sum;
  }
};

class Ellipsoid final : public Metric {
 public:
  explicit Ellipsoid(const Map& map)
      : map_(map), sphere_(map.flattening()), e_(std::sqrt(map.flattening() * (2 - map.flattening()))) {
    geod_init(&geodesics_, map.radius(), map.flattening());
  }

  Point place_of(Point point) const override {
    if (map_.is_plain()) return point;
    if (const std::optional<Point> place = map_.place(point)) return *place;
    // Rounding can put a point of a world map's rim outside it.
    const Point centre = map_.draw({map_.seam() + 180, 0}).value_or(point);
    for (const double share : {1e-12, 1e-9, 1e-6}) {
      if (const std::optional<Point> place = map_.place(between(point, centre, share))) return *place;
    }
    throw Error(std::string("The point ") + CPLSPrintf("%.10g, %.10g", point.x, point.y) +
                " has no longitude and latitude. Check the CRS.");
  }
  // Transforming moves a place by nanometres, which must not take it off a border. And a place on the seam or
  // at a pole has more than one point.
  std::vector<Point> points_of(Point place) const override {
    constexpr double kHair = 1e-10;
    std::vector<Point> points;
    const auto add = [&](double x, double y) {
      if (const auto point = map_.draw_anywhere({x, std::clamp(y, -90.0, 90.0)})) points.push_back(*point);
    };
    add(place.x, place.y);
    for (const double x : {-kHair, kHair})
      add(place.x + x, place.y - kHair), add(place.x + x, place.y + kHair);
    for (int x = 0; x < 360 && is_pole(place); ++x) add(x + 0.5, place.y * (1 - kHair));
    return points;
  }
  double distance(Point a, Point b) const override {
    double metres = 0;
    geod_inverse(&geodesics_, a.y, a.x, b.y, b.x, &metres, nullptr, nullptr);
    if (std::isnan(metres))
      throw Error(std::string("The place ") + CPLSPrintf("%.10g, %.10g", a.x, a.y) +
                  " or the next is no longitude and latitude. Name the true CRS with --a_srs.");
    return metres;
  }
  double remoteness(Point a, Point b) const override {
    const Vector way = sphere_.direction(a) - sphere_.direction(b);
    return dot(way, way);
  }
  double bearing(Point from, Point to) const override {
    double azimuth = 0;
    geod_inverse(&geodesics_, from.y, from.x, to.y, to.x, nullptr, &azimuth, nullptr);
    return -azimuth * kDegree;
  }
  Point away(Point from, double bearing, double distance) const override {
    Point to{};
    geod_direct(&geodesics_, from.y, from.x, -bearing / kDegree, distance, &to.y, &to.x, nullptr);
    return sphere_.place(sphere_.direction(to));
  }
  Point along(Point a, Point b, double share) const override {
    const Arc arc = arc_of(a, b);
    return sphere_.place(std::cos(share * arc.angle) * arc.start + std::sin(share * arc.angle) * arc.onwards);
  }
  double foot(Point a, Point b, Point p) const override {
    const Arc arc = arc_of(a, b);
    const Vector there = sphere_.direction(p);
    const double angle = std::atan2(dot(there, arc.onwards), dot(there, arc.start));
    return (std::remainder(angle - arc.angle / 2, 360 * kDegree)) / arc.angle + 0.5;
  }

  // Green's theorem on the equal-area cylinder, whose heights are measured from the ring's first point. A
  // ring that winds round a pole on the map is closed there.
  double area(const Shape& shape) const override {
    double sum = 0;
    for (std::size_t i = 0; i < shape.size(); ++i) {
      const std::span<const Point> ring = shape.path(i);
      Node from = node_at(ring.back());
      const double base = from.height;
      Point total{0, 0};
      for (const Point point : ring) {
        const Node to = node_at(point);
        add_side(from, to, base, 0, total);
        from = to;
      }
      const double turns = std::round(total.x / 360),
                   side = shape.kind(i) == Shape::Kind::hole ? -turns : turns;
      sum += 360 * turns * (side * height(90) - base) - total.y;
    }
    return sum * kDegree * map_.radius() * map_.radius();
  }

  double reach(const Shape& shape, Point place) const override {
    const Point opposite = antipode(place);
    const std::optional<Point> point = map_.draw_anywhere(opposite);
    return point && holds(shape, *point) ? distance(place, opposite) : Metric::reach(shape, place);
  }

 private:
  struct Arc {
    Vector start;
    Vector onwards;
    double angle;
  };
  Arc arc_of(Point a, Point b) const {
    const Vector start = sphere_.direction(a), way = sphere_.direction(b) - start;
    return {start, unit(way - dot(way, start) * start), 2 * std::asin(std::sqrt(dot(way, way)) / 2)};
  }

  /// The area between the equator and a latitude, per radian of longitude, if the radius is 1.
  double height(double latitude) const {
    const double s = std::sin(latitude * kDegree);
    return e_ == 0 ? s : (1 - e_ * e_) / 2 * (s / (1 - e_ * e_ * s * s) + std::atanh(e_ * s) / e_);
  }

  struct Node {
    Point point;
    double longitude;
    double height;
  };
  Node node_at(Point point) const {
    const Point place = place_of(point);
    return {point, place.x, height(place.y)};
  }

  /// Adds the side's longitudes to total.x, and the area under it to total.y. A short side is a parabola on
  /// the cylinder, whose segment is 4/3 of the triangle at its middle. Others are halved.
  void add_side(const Node& a, const Node& b, double base, int halvings, Point& total) const {
    const Node middle = node_at({a.point.x / 2 + b.point.x / 2, a.point.y / 2 + b.point.y / 2});
    const double first = std::remainder(middle.longitude - a.longitude, 360),
                 second = std::remainder(b.longitude - middle.longitude, 360);
    const double metres = std::hypot(b.point.x - a.point.x, b.point.y - a.point.y) * map_.metres_per_unit();
    if (halvings < 24 && (metres > 20000 || std::abs(first) + std::abs(second) > 0.5)) {
      add_side(a, middle, base, halvings + 1, total);
      return add_side(middle, b, base, halvings + 1, total);
    }
    const double chord = (first + second) * (a.height - base + (b.height - base)) / 2;
    const double triangle = (second * (middle.height - a.height) - first * (b.height - middle.height)) / 2;
    total = {total.x + first + second, total.y + chord + triangle * 4 / 3};
  }

  static bool holds(const Shape& shape, Point p) {
    bool inside = false;
    for (std::size_t i = 0; i < shape.size() && shape.kind(i) != Shape::Kind::point; ++i) {
      Point a = shape.path(i).back();
      for (const Point b : shape.path(i)) {
        inside ^= (a.y > p.y) != (b.y > p.y) && p.x < a.x + (p.y - a.y) / (b.y - a.y) * (b.x - a.x);
        a = b;
      }
    }
    return inside;
  }

  const Map& map_;
  Sphere sphere_;
  double e_;
  geod_geodesic geodesics_{};
};

}  // namespace

std::unique_ptr<Metric> Metric::of(const Map* map) {
  if (map != nullptr) return std::make_unique<Ellipsoid>(*map);
  return std::make_unique<Plane>();
}

double Metric::reach(const Shape& shape, Point place) const {
  double most = 0;
  for (const Point point : shape.points()) most = std::max(most, distance(place, place_of(point)));
  return most;
}

}  // namespace kvoronoi::ogr
