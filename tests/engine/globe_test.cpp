// The engine on the globe: against the oracle, and the same bits on every path.
#include <QTest>
#include <numbers>
#include <random>
#include <set>

#include "geometry/sphere.h"
#include "support/shapes.h"
#include "support/sphere_oracle.h"

namespace kvoronoi::test {
namespace {

Options on_globe(Options options) {
  options.distance = Distance::geodesic;
  return options;
}

/// A shape's sites, stretched over a box of longitudes and latitudes, and distinct there.
std::vector<Site> spread(std::string_view shape, std::size_t count, const Box& over) {
  std::vector<Site> sites = make_sites(shape, count);
  Box box;
  for (const Site& site : sites) box.include(site.point);
  const auto share = [](double value, double low, double high) {
    return low == high ? 0.5 : (value - low) / (high - low);
  };
  std::set<Point> seen;
  std::erase_if(sites, [&](Site& site) {
    const double x =
        std::remainder(std::lerp(over.xmin, over.xmax, share(site.point.x, box.xmin, box.xmax)), 360);
    site.point = {x == -180 ? 180 : std::round(x * 1e12) / 1e12,
                  std::lerp(over.ymin, over.ymax, share(site.point.y, box.ymin, box.ymax))};
    return !seen.insert(is_pole(site.point) ? Point{0, site.point.y} : site.point).second;
  });
  return sites;
}

void add_rows() {
  QTest::addColumn<QByteArray>("shape");
  QTest::addColumn<Box>("box");
  for (const char* shape : {"uniform", "towns", "grid", "wheel", "line", "column", "comb", "hubs"}) {
    for (const auto& [name, box] : {std::pair{"world", Box{-180, -90, 180, 90}},
                                    {"town", {13.3, 52.5, 13.32, 52.51}},
                                    {"south pole", {0, -90, 350, -80}},
                                    {"antimeridian", {170, -10, 190, 10}}})
      QTest::addRow("%s, %s", shape, name) << QByteArray(shape) << box;
  }
}

}  // namespace

class GlobeTest : public QObject {
  Q_OBJECT

 private slots:
  void trigonometry_keeps_its_error_bounds_and_is_exact_at_right_angles() {
    std::mt19937_64 random;
    for (int i = 0; i < 100000; ++i) {
      const double degrees = std::uniform_real_distribution<>(-180, 180)(random);
      const long double radians = degrees * (std::numbers::pi_v<long double> / 180);
      const Point way = turn(degrees);
      QVERIFY(std::abs(way.x - std::cos(radians)) < 4e-16 && std::abs(way.y - std::sin(radians)) < 4e-16);
      QVERIFY(std::abs(angle_of({std::ldexp(way.x, i % 99), std::ldexp(way.y, i % 99)}) - degrees) < 1e-13);
    }
    for (const auto& [degrees, way] :
         {std::pair{0.0, Point{1, 0}}, {90, {0, 1}}, {180, {-1, 0}}, {-90, {0, -1}}})
      QVERIFY(turn(degrees) == way && turn(degrees - 360) == way && angle_of(way) == degrees);
  }

  void only_a_long_edge_has_a_path() {
    const std::vector<Site> sites = spread("uniform", 5, {0, 0, 40, 40});
    Context context;
    MemorySource source(sites);
    Diagram diagram(source, on_globe(edges(2)), context);
    const Sphere sphere(Options().flattening);
    std::set<bool> seen;
    for (Stream stream = diagram.stream(); const Batch* batch = stream.next();) {
      for (std::size_t i = 0; i < batch->size(); ++i) {
        const Edge& edge = batch->edges[i];
        const std::span path = batch->path(i);
        seen.insert(path.empty());
        QCOMPARE(path.empty(), dot(sphere.direction(edge.tail), sphere.direction(edge.head)) >= 0);
        QVERIFY(path.empty() || (path.size() == 3 && path.front() == edge.tail && path.back() == edge.head));
      }
    }
    QCOMPARE(seen.size(), 2);
  }

  void places_and_directions_are_inverse_and_conformal() {
    const Sphere sphere(Options().flattening);
    // The conformal latitude of 45 degrees on WGS 84, from the closed formula.
    QVERIFY(std::abs(std::asin(sphere.direction({0, 45}).z) / kDegree - 44.80768405608881) < 1e-12);
    std::mt19937_64 random;
    for (int i = 0; i < 10000; ++i) {
      std::uniform_real_distribution<> angle(-89.9, 89.9);
      const Point place{on_lattice(2 * angle(random)), on_lattice(angle(random))};
      QVERIFY(sphere.place(sphere.direction(place)) == place);
    }
  }

  void edges_are_those_of_the_oracle_data() { add_rows(); }
  void edges_are_those_of_the_oracle() {
    QFETCH(QByteArray, shape);
    QFETCH(Box, box);
    for (const std::size_t count : {4, 16}) {
      const std::vector<Site> sites = spread(shape.data(), count, box);
      if (sites.size() < 3) continue;
      for (const int order : {kFarthest, static_cast<int>(count)})
        VERIFY_NO(fault_on_sphere(compute(sites, on_globe(edges(order))), sites, order));
    }
  }

  void features_do_not_depend_on_workspace_threads_parts_or_order_data() { add_rows(); }
  void features_do_not_depend_on_workspace_threads_parts_or_order() {
    QFETCH(QByteArray, shape);
    QFETCH(Box, box);
    std::vector<Site> sites = spread(shape.data(), 400, box);
    for (Options options : {on_globe(edges(2)), on_globe(cells(2)), on_globe(cells(kFarthest))}) {
      const Features expected = compute(sites, options);
      QVERIFY(expected.size() >= sites.size());
      std::ranges::reverse(sites);
      options.threads = 2;
      Features found;
      for (const int part : {1, 2}) {
        options.part = {part, 2};
        std::ranges::move(compute(sites, within(4, options)), std::back_inserter(found));
      }
      VERIFY_NO(difference(sorted(found), expected));
    }
  }

  void a_parallel_round_a_hub_is_the_same_in_any_workspace() {
    for (const double pole : {90.0, -90.0, 80.0}) {
      std::vector<Site> sites{{{0, pole}, 0}};
      for (SiteId i = 1; i <= 3000; ++i) sites.push_back({{0.12 * static_cast<double>(i) - 180, 60}, i});
      for (const Options& options : {on_globe(cells(1)), on_globe(edges(2))})
        VERIFY_NO(difference(compute(sites, within(1500, options)), compute(sites, options)));
    }
  }

  void the_four_corners_of_a_cell_of_the_graticule_have_one_vertex() {
    std::vector<Site> sites;
    for (int longitude = -175; longitude < 180; longitude += 10) {
      for (int latitude = -85; latitude < 90; latitude += 10)
        sites.push_back({{1.0 * longitude, 1.0 * latitude}, std::ssize(sites)});
    }
    QCOMPARE(compute(sites, on_globe(edges(1))).size(), 36 * 18 + 36 * 17);
  }

  void longitudes_a_turn_apart_and_all_at_a_pole_are_one_site() {
    const std::vector<Site> sites{{{350.1, 5}, 1}, {{-9.9, 5}, 2}, {{180, 0}, 3},
                                  {{-180, 0}, 4},  {{7, 90}, 5},   {{99, 90}, 6}};
    Context context;
    MemorySource source(sites);
    QCOMPARE(Diagram(source, on_globe({}), context).summary().duplicates, 3);
  }

  void it_keeps_to_the_workspace() {
    for (const char* shape : {"uniform", "towns"}) {
      const Options options = within(20000, on_globe(cells(2)));
      QVERIFY(cost_of(spread(shape, 100000, {-180, -90, 180, 90}), options).peak_bytes <=
              budget(options).engine_bytes);
    }
  }
};

}  // namespace kvoronoi::test

QTEST_APPLESS_MAIN(kvoronoi::test::GlobeTest)
#include "globe_test.moc"
