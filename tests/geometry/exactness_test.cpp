#include <QTest>
#include <cfloat>

#include "diagram/kd_tree.h"
#include "geometry/cutting.h"
#include "geometry/disk.h"
#include "geometry/exact.h"
#include "geometry/predicates.h"
#include "geometry/ring.h"
#include "geometry/rounding.h"
#include "support/shapes.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

/// Calls check(a, b, c, d) with distinct points of every shape, until the test has failed.
template <class Check>
void for_quadruples(Check check) {
  std::vector<const char*> shapes(kMapShapes.begin(), kMapShapes.end());
  shapes.insert(shapes.end(), kHardShapes.begin(), kHardShapes.end());
  for (const char* shape : shapes) {
    for (std::uint64_t seed = 0; seed < 300 && !QTest::currentTestFailed(); ++seed) {
      const auto s = make_sites(shape, 4 + seed % 9, seed);
      std::array p{s[0].point, s[1].point, s[2].point, s[3].point};
      std::sort(p.begin(), p.end());
      if (std::adjacent_find(p.begin(), p.end()) == p.end())
        check(s[0].point, s[1].point, s[2].point, s[3].point);
    }
  }
}

std::vector<Point> valid(std::initializer_list<Point> corners) {
  std::pmr::vector<Point> ring(corners);
  make_valid(ring);
  return {ring.begin(), ring.end()};
}

}  // namespace

class ExactnessTest : public QObject {
  Q_OBJECT

 private slots:
  void predicates_agree_with_rationals_and_reach_every_step() {
    int filtered = 0, exact = 0, tied = 0;
    for_quadruples([&](Point a, Point b, Point c, Point d) {
      QCOMPARE(orientation(a, b, c), sgn(cross(a, b, c)));
      const int sign = circle_sign(a, b, c, d);
      QCOMPARE(predicates::exact_circle(a, b, c, d), sign);
      if (sign != 0) QCOMPARE(in_circle(a, b, c, d), sign > 0);
      ++(predicates::estimate_circle(a, b, c, d).certain() ? filtered : sign != 0 ? exact : tied);
      QCOMPARE(compare_distances(a, b, c), sgn(squared_distance(a, b) - squared_distance(a, c)));
    });
    QVERIFY(filtered > 500 && exact > 500 && tied > 500);
  }

  void swapping_two_points_reverses_even_a_tie() {
    for_quadruples([](Point a, Point b, Point c, Point d) {
      QVERIFY(is_left(a, b, c) != is_left(b, a, c) && is_left(a, b, c) == is_left(b, c, a));
      const bool inside = in_circle(a, b, c, d);
      QVERIFY(inside != in_circle(b, a, c, d) && inside != in_circle(a, c, b, d) &&
              inside != in_circle(a, b, d, c));
      QCOMPARE(in_circle(a, b, kInfinity, c), is_left(a, b, c));
    });
  }

  void vertices_and_crossings_are_correctly_rounded() {
    for_quadruples([](Point a, Point b, Point c, Point d) {
      if (a.y != b.y) {
        const mpq_class y =
            (lift(b) - lift(a) - 2 * mpq_class(d.x) * (mpq_class(b.x) - a.x)) / (2 * (mpq_class(b.y) - a.y));
        QVERIFY(bisector_y(a, b, d.x) == nearest_double(y));
      }
      const Point expected = rounded_centre(a, b, c);
      QVERIFY(circumcentre(a, b, c) == expected && circumcentre(c, b, a) == expected);
    });
  }

  void a_tie_rounds_to_even() {
    const double ulp = 0x1p-52;
    QVERIFY(circumcentre({1, 0}, {1 + ulp, 0}, {1, 2}) == (Point{1, 1}));
    QVERIFY(circumcentre({1 + ulp, 0}, {1 + 2 * ulp, 0}, {1 + ulp, 2}) == (Point{1 + 2 * ulp, 1}));
  }

  void a_disk_never_rules_out_a_site_inside_or_on_it() {
    int ruled_out = 0;
    for_quadruples([&](Point a, Point b, Point c, Point d) {
      if (!is_left(a, b, c)) std::swap(a, b);
      const Envelope box{{d.x, d.y, d.x, d.y}};
      const bool meets = Disk(a, b, c).may_meet(box);
      QVERIFY(meets || circle_sign(a, b, c, d) < 0);
      QVERIFY(Disk(a, b, kInfinity).may_meet(box) || orientation(a, b, d) < 0);
      QVERIFY(Disk(kInfinity, a, b).may_meet(box) || orientation(a, b, d) < 0);
      ruled_out += static_cast<int>(!meets);
    });
    QVERIFY(ruled_out > 500);
  }

  void no_node_of_a_tree_is_ruled_out_if_one_of_its_sites_is_in_the_disk() {
    int only_by_diagonal = 0;
    for (const char* shape :
         {"wheel", "roads", "line", "comb", "fence", "parabola", "cocircular", "ulps", "huge", "mixed"}) {
      auto sites = make_sites(shape, 400);
      const auto pool = sites;
      std::pmr::vector<KdNode> nodes;
      KdSorter(nodes, std::nullopt).sort(sites, 0);
      for (std::size_t i = 0; i < 120; ++i) {
        Point a = sites[3 * i].point, b = (i % 2 == 0 ? sites[3 * i + 1] : pool[i + 1]).point;
        const Point c = pool[i].point;
        if (a == b || b == c || c == a) continue;
        if (!is_left(a, b, c)) std::swap(a, b);
        const Disk disk(a, b, c), half_plane(a, b, kInfinity, Disk::Line::excluded);
        for (const KdNode& node : nodes) {
          for (auto rank = node.begin; rank < node.end && !half_plane.may_meet(node); ++rank)
            QVERIFY(orientation(a, b, sites[rank].point) <= 0);
          if (disk.may_meet(node)) continue;
          only_by_diagonal += static_cast<int>(disk.may_meet({node.box, INFINITY}));
          for (auto rank = node.begin; rank < node.end; ++rank)
            QVERIFY(predicates::exact_circle(a, b, c, sites[rank].point) < 0);
        }
      }
    }
    QVERIFY(only_by_diagonal > 500);
  }

  void a_half_plane_without_its_line_meets_just_the_sites_strictly_inside() {
    int on_line = 0;
    for_quadruples([&](Point a, Point b, Point c, Point d) {
      const auto meets = [&](Point p, Point q, Point r) {
        return Disk(p, q, r, Disk::Line::excluded).may_meet({{d.x, d.y, d.x, d.y}});
      };
      const bool inside = orientation(a, b, d) > 0;
      QCOMPARE(meets(a, b, kInfinity), inside);
      QCOMPARE(meets(kInfinity, a, b), inside);
      QCOMPARE(meets(b, kInfinity, a), inside);
      if (orientation(a, b, c) == 0) QCOMPARE(meets(a, b, c), circle_sign(a, b, c, d) > 0);
      on_line += static_cast<int>(orientation(a, b, c) == 0 && orientation(a, b, d) != 0);
    });
    QVERIFY(on_line > 100);
  }

  void a_straight_side_of_the_hull_reaches_no_node_along_it() {
    for (const char* shape : {"line", "column"}) {
      auto sites = make_sites(shape, 400);
      std::pmr::vector<KdNode> nodes;
      KdSorter(nodes, std::nullopt).sort(sites, 0);
      const Point a = sites[0].point, b = sites[1].point;
      for (const KdNode& node : nodes) {
        QVERIFY(Disk(a, b, kInfinity).may_meet(node));
        QVERIFY(!Disk(a, b, kInfinity, Disk::Line::excluded).may_meet(node));
      }
    }
  }

  void a_site_barely_off_a_line_thickens_its_envelope() {
    // The products of the floating-point test round to the same value.
    const std::vector<Site> sites{{{0, 0}, 1}, {{1e9, 1e9 + 1}, 2}, {{1e9 + 1, 1e9 + 2}, 3}};
    const Envelope envelope = Envelope::of(sites, {0, 0, 1e9 + 1, 1e9 + 2});
    QVERIFY(Disk(sites[0].point, sites[2].point, kInfinity, Disk::Line::excluded).may_meet(envelope));
  }

  void a_disk_that_leaves_a_box_is_never_said_to_be_inside() {
    QVERIFY(disk_is_inside({0, 0}, {3, 0}, {0, 4}, {-6, -6, 6, 6}));
    for_quadruples([](Point a, Point b, Point c, Point d) {
      if (!is_left(a, b, c)) std::swap(a, b);
      if (circle_sign(a, b, c, d) < 0) return;
      QVERIFY(!disk_is_inside(a, b, c, {d.x, -DBL_MAX, DBL_MAX, DBL_MAX}));
      QVERIFY(!disk_is_inside(a, b, c, {-DBL_MAX, -DBL_MAX, DBL_MAX, d.y}));
    });
  }

  void the_disk_through_an_outlier_stays_sharp() {
    const Disk disk({-3.4e38, -3.4e38}, {400'010, 5'200'000}, {400'000, 5'200'010});
    QVERIFY(!disk.may_meet({{400'006, 5'200'006, 500'000, 5'300'000}, INFINITY}));
    QVERIFY(disk.may_meet({{400'004, 5'200'004, 500'000, 5'300'000}, INFINITY}));
  }

  void a_line_is_cut_at_the_sides_it_crosses() {
    const Piece line{{0, 2}, {2, 0}, kInfinity, kInfinity};
    const auto segment = cut(line, {-1, -3, 5, 4});
    QVERIFY(segment && segment->tail == (Point{-1, -1}) && segment->head == (Point{4, 4}));
    QVERIFY(!cut(line, {3, -3, 5, 2}));
  }

  void a_ray_is_as_long_as_the_diagonal_and_its_distance() {
    const Segment ray = draw_whole({{0, 4}, {0, 0}, {11.5, 2}, kInfinity}, {0, 0, 3, 4});
    QVERIFY(ray.tail == (Point{11.5, 2}) && ray.head == (Point{26.5, 2}));
  }

  void a_side_of_no_length_grows_like_the_other() {
    QVERIFY(grow({0, 5, 20, 5}, 10) == (Box{-2, 3, 22, 7}));
    QVERIFY(grow({4, 4, 4, 4}, 50) == (Box{3.5, 3.5, 4.5, 4.5}));
    QVERIFY(grow({-DBL_MAX, 0, DBL_MAX, 10}, 10) == (Box{-DBL_MAX, -1, DBL_MAX, 11}));
  }

  void only_a_ring_that_touches_itself_loses_corners() {
    QVERIFY(valid({{0, 0}, {4, 0}, {2, 1}, {0, 4}, {0, 4}}).size() == 4);
    QVERIFY(valid({{0, 0}, {4, 0}, {0, 1}, {4, 1}}) == (std::vector<Point>{{0, 0}, {4, 0}, {4, 1}, {0, 1}}));
    QVERIFY(valid({{0, 0}, {4, 0}, {3, 0}, {0, 4}}) == (std::vector<Point>{{0, 0}, {4, 0}, {0, 4}}));
    QVERIFY(valid({{0, 0}, {1, 1}, {2, 2}}).empty());
  }
};

QTEST_APPLESS_MAIN(ExactnessTest)
#include "exactness_test.moc"
