// Attacks each floating-point error bound with nearly degenerate inputs, at ordinary scales and at those
// where products start to overflow or underflow. Rationals are the judge.
#include <QTest>
#include <numbers>
#include <random>

#include "geometry/ball.h"
#include "geometry/disk.h"
#include "geometry/exact.h"
#include "geometry/rounding.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

/// The seeded inputs of one trial. All its points are multiplied by one power of two.
class Trial {
 public:
  explicit Trial(int seed) : random_(static_cast<std::uint64_t>(seed)) {
    // Terms of degree 4, 3, 2 and 1 leave the range of doubles near these exponents.
    constexpr std::array kExponents{0, 0, 0, 0, 250, 255, -262, 340, -350, 510, -525, 980, -1040};
    exponent_ = kExponents[random_() % kExponents.size()] + below(17) - 8;
  }

  int below(int count) { return static_cast<int>(random_() % static_cast<std::uint64_t>(count)); }
  /// Between -1 and 1, and smaller by up to so many bits.
  double number(int bits = 0) {
    const double unit = static_cast<double>(random_() >> 11) * 0x1p-52 - 1;
    return std::ldexp(unit, -below(bits + 1));
  }
  double scaled(double value) const { return std::ldexp(value, exponent_); }
  Point scaled(Point p) const { return {scaled(p.x), scaled(p.y)}; }

  /// Four points that only rounding keeps off one circle. They may crowd on a very short arc of it.
  std::array<Point, 4> on_circle() {
    const Point centre{number(3), number(3)};
    const double start = std::numbers::pi * number(), arc = below(2) == 0 ? 3 : number(30);
    return four([&] {
      const double angle = start + arc * number(2);
      return Point{centre.x + std::cos(angle), centre.y + std::sin(angle)};
    });
  }
  /// Likewise on a line, at very different distances from the origin.
  std::array<Point, 4> on_line() {
    const Point base{number(8), number(8)}, way{number(), number()};
    return four([&] {
      const double t = 16 * number(8);
      return Point{base.x + t * way.x, base.y + t * way.y};
    });
  }
  std::array<Point, 4> on_either() { return below(3) == 0 ? on_line() : on_circle(); }

 private:
  std::array<Point, 4> four(auto make) {
    return {scaled(make()), scaled(make()), scaled(make()), scaled(make())};
  }

  std::mt19937_64 random_;
  int exponent_;
};

void run_trials(int count, auto attack) {
  for (int seed = 0; seed < count && !QTest::currentTestFailed(); ++seed) {
    Trial trial(seed);
    attack(trial);
    if (QTest::currentTestFailed()) qWarning("The seed was %d.", seed);
  }
}

/// How much of its error bound an estimate has used.
double share_used(const predicates::Estimate& estimate, const mpq_class& exact) {
  if (!std::isfinite(estimate.value) || !std::isfinite(estimate.error))
    return estimate.certain() && sgn(exact) * estimate.value <= 0 ? INFINITY : 0;
  const mpq_class value(estimate.value);
  return mpq_class((abs(value - exact) - abs(value) * kRoundoff) / estimate.error).get_d();
}

Envelope envelope_of(std::span<const Point> points) {
  std::vector<Site> sites;
  Box box;
  for (const Point p : points) {
    sites.push_back({p, 0});
    box.include(p);
  }
  std::ranges::sort(sites, precedes, &Site::point);
  return Envelope::of(sites, box);
}

/// Orders a triangle counter-clockwise, and tells whether it has an area.
bool turn_left(Point& a, Point& b, Point c) {
  if (cross(a, b, c) < 0) std::swap(a, b);
  return cross(a, b, c) > 0;
}

}  // namespace

class BoundsTest : public QObject {
  Q_OBJECT

 private slots:
  void a_determinant_is_within_its_error() {
    double orientations = 0, circles = 0;
    run_trials(20'000, [&](Trial& trial) {
      const auto [a, b, c, d] = trial.on_either();
      orientations =
          std::max(orientations, share_used(predicates::estimate_orientation(a, b, c), cross(a, b, c)));
      circles = std::max(circles, share_used(predicates::estimate_circle(a, b, c, d), circle(a, b, c, d)));
      QVERIFY(orientations <= 1 && circles <= 1);
    });
    // The attack is a real one only if it comes near the bounds.
    QVERIFY2(orientations > 0.5 && circles > 0.1,
             qPrintable(QString("%1, %2").arg(orientations).arg(circles)));
  }

  void nearly_equal_distances_are_told_apart() {
    run_trials(10'000, [](Trial& trial) {
      const Point centre{trial.number(3), trial.number(3)};
      const auto around = [&](double angle) {
        return trial.scaled({centre.x + std::cos(angle), centre.y + std::sin(angle)});
      };
      const Point p = trial.scaled(centre), a = around(3 * trial.number()), b = around(3 * trial.number());
      QCOMPARE(compare_distances(p, a, b), sgn(squared_distance(p, a) - squared_distance(p, b)));
    });
  }

  void a_centre_is_correctly_rounded() {
    run_trials(6000, [](Trial& trial) {
      auto p = trial.on_either();
      // Away from the origin, the offset's error is about one last place of the centre: the hardest case.
      const double shift = trial.scaled(std::ldexp(trial.number(), trial.below(12)));
      for (Point& q : p) q = {q.x + shift, q.y - shift};
      QVERIFY(circumcentre(p[0], p[1], p[2]) == rounded_centre(p[0], p[1], p[2]));
    });
  }

  void a_ball_rounds_correctly_or_not_at_all() {
    std::array<int, 2> by_outcome{};
    run_trials(12'000, [&](Trial& trial) {
      const double a = trial.scaled(trial.number()), b = trial.scaled(trial.number()), c = trial.number();
      const double small = a * trial.number(60), smaller = small * trial.number(60),
                   rest = a * b * trial.number(70);
      const double half_place = (std::nextafter(c, 2) - c) / 2;
      const int kind = trial.below(3);
      if (!std::isfinite(rest)) return;
      const auto numerator = [&]<class N>(const N&) -> N {
        if (kind == 0) return N(a) * N(b) * N(c) - N(a) * (N(b) * N(c)) + N(rest);  // Products that cancel.
        if (kind == 1) return N(a) + N(small) + N(smaller) - N(a) - N(small);       // Sums that cancel.
        return (N(c) + N(half_place)) * (N(b) + N(smaller));  // A quotient that is a tie.
      };
      if (mpq_class(b) + smaller == 0) return;
      const auto rounded = round_quotient(0, numerator(Ball(0)), Ball(b) + Ball(smaller));
      ++by_outcome[rounded ? 1 : 0];
      QVERIFY(!rounded || *rounded == nearest_double(numerator(mpq_class(0)) / (mpq_class(b) + smaller)));
    });
    QVERIFY(by_outcome[0] > 1000 && by_outcome[1] > 1000);
  }

  void no_site_is_outside_its_envelope() {
    int thin = 0;
    run_trials(10'000, [&](Trial& trial) {
      const auto p = trial.on_either();
      const Envelope merged =
          Envelope::of(envelope_of(std::span(p).first(2)), envelope_of(std::span(p).last(2)));
      for (const Envelope& envelope : {envelope_of(p), merged}) {
        if (std::isinf(envelope.thickness)) continue;
        ++thin;
        const mpq_class most =
            squared_distance(envelope.start(), envelope.end()) * envelope.thickness * envelope.thickness;
        for (const Point site : p) {
          const mpq_class area = cross(envelope.start(), envelope.end(), site);
          QVERIFY(area * area <= most);
        }
      }
    });
    QVERIFY(thin > 3000);
  }

  void a_disk_rules_out_no_box_that_touches_it() {
    run_trials(10'000, [](Trial& trial) {
      auto [a, b, c, d] = trial.on_either();
      if (!turn_left(a, b, c)) return;
      for (const Point p : {a, b, c, d}) {
        const Envelope box{{p.x, p.y, p.x, p.y}, INFINITY};
        QVERIFY(Disk(a, b, c).may_meet(box) || circle(a, b, c, p) < 0);
        QVERIFY(Disk(a, b, kInfinity).may_meet(box) || cross(a, b, p) < 0);
      }
    });
  }

  void a_disk_rules_out_no_strip_that_touches_or_crosses_it() {
    run_trials(20'000, [](Trial& trial) {
      auto [a, b, c, d] = trial.on_circle();
      if (!turn_left(a, b, c)) return;
      // Three sites in a row through c: along the tangent there, or in any direction.
      const Point centre = circumcentre(a, b, c);
      const Point way =
          trial.below(2) == 0 ? Point{c.y - centre.y, centre.x - c.x} : Point{d.x - c.x, d.y - c.y};
      const auto along = [&, from = c](double t) { return Point{from.x + t * way.x, from.y + t * way.y}; };
      const std::array row{along(-std::abs(4 * trial.number(20))), c,
                           along(std::abs(4096 * trial.number(30)))};
      if (std::isfinite(row[0].x + row[0].y + row[2].x + row[2].y))
        QVERIFY(Disk(a, b, c).may_meet(envelope_of(row)));
    });
  }

  // The square of the strip's length, times the disk's curvature, is beyond the range of doubles.
  void a_huge_disk_does_not_rule_out_a_far_longer_strip_through_it() {
    const double r = 0x1p252;
    const std::array row{Point{-2 * r, -2 * r}, Point{0, 0}, Point{1024 * r, 1024 * r}};
    QVERIFY(Disk({r, 0}, {0, r}, {-r, 0}).may_meet(envelope_of(row)));
  }

  void a_disk_that_just_leaves_a_box_is_not_inside() {
    int inside = 0;
    run_trials(10'000, [&](Trial& trial) {
      // The test is tightest when a is the circle's leftmost point, and the box ends at its rightmost.
      const double radius = 1 + trial.number() / 2, arc = 3 * trial.number(25);
      const auto at = [&](double angle) {
        return trial.scaled({2 * radius * std::pow(std::sin(angle / 2), 2), radius * std::sin(angle)});
      };
      const Point a{0, 0};
      Point b = at(arc * trial.number(30)), c = at(arc);
      if (!turn_left(b, c, a)) return;
      const auto [x, y] = exact_centre(a, b, c);
      const double side = 2 * x.get_d() * (1 + trial.number(55) / 1024);
      if (!std::isfinite(side) || !disk_is_inside(a, b, c, {-DBL_MAX, -DBL_MAX, side, DBL_MAX})) return;
      ++inside;
      QVERIFY(side > x && (side - x) * (side - x) > x * x + y * y);
    });
    QVERIFY(inside > 100);
  }
};

QTEST_APPLESS_MAIN(BoundsTest)
#include "bounds_test.moc"
