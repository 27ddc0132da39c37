#include <geos_c.h>

#include <QTest>
#include <cmath>
#include <map>
#include <memory>

#include "support/features.h"
#include "support/shape_rows.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

using Shape = std::unique_ptr<GEOSGeometry, decltype(&GEOSGeom_destroy)>;
Shape own(GEOSGeometry* geometry) { return {geometry, GEOSGeom_destroy}; }

GEOSCoordSequence* sequence(const std::vector<Point>& points) {
  return GEOSCoordSeq_copyFromBuffer(&points.front().x, static_cast<unsigned>(points.size()), 0, 0);
}

Shape polygon(std::vector<Point> ring) {
  ring.push_back(ring.front());
  return own(GEOSGeom_createPolygon(GEOSGeom_createLinearRing(sequence(ring)), nullptr, 0));
}

/// The corners of a collection's polygons, each ring sorted.
std::vector<std::vector<Point>> corner_sets(const GEOSGeometry* polygons) {
  std::vector<std::vector<Point>> rings;
  for (int i = 0; i < GEOSGetNumGeometries(polygons); ++i) {
    const GEOSGeometry* ring = GEOSGetExteriorRing(GEOSGetGeometryN(polygons, i));
    auto& points = rings.emplace_back(static_cast<std::size_t>(GEOSGetNumCoordinates(ring)));
    GEOSCoordSeq_copyToBuffer(GEOSGeom_getCoordSeq(ring), &points.front().x, 0, 0);
    points.pop_back();
    std::sort(points.begin(), points.end());
  }
  std::sort(rings.begin(), rings.end());
  return rings;
}

/// As a share of the box, so that no magnitude overflows.
double share_of(const Box& box, const std::vector<Point>& ring) {
  const auto unit = [&](Point p) {
    return Point{(p.x - ring[0].x) / (box.xmax - box.xmin), (p.y - ring[0].y) / (box.ymax - box.ymin)};
  };
  double twice = 0;
  for (std::size_t i = 2; i < ring.size(); ++i) {
    twice += unit(ring[i - 1]).x * unit(ring[i]).y - unit(ring[i - 1]).y * unit(ring[i]).x;
  }
  return twice / 2;
}

Box extent_of(const Features& features) {
  Box box;
  for (const Feature& feature : features) {
    for (const Point p : feature.points) box.include(p);
  }
  return box;
}

}  // namespace

class CellsTest : public QObject {
  Q_OBJECT

 private slots:
  void initTestCase() { initGEOS(nullptr, nullptr); }
  void cleanupTestCase() { finishGEOS(); }

  void cells_are_valid_and_tile_the_extent_data() { add_shape_rows(); }
  void cells_are_valid_and_tile_the_extent() {
    QFETCH(QString, shape);
    // The predicates of GEOS overflow or underflow on extreme numbers. A power of two scales them exactly.
    const bool geos_can_judge = shape != "mixed";
    const double scale = shape == "tiny" ? 0x1p1000 : shape == "huge" ? 0x1p-1000 : 1;
    for (const std::size_t count : {1, 2, 3, 5, 8, 49, 200}) {
      for (const int max_order : {4, kFarthest}) {
        for (const double buffer : {1.0, 300.0}) {
          Options options = cells(max_order);
          options.buffer_percent = buffer;
          const Features all = compute(make_sites(shape.toStdString(), count, count), options);
          QVERIFY(!all.empty());
          const Box extent = extent_of(all);
          std::map<std::int64_t, double> covered;
          for (const Feature& cell : all) {
            covered[cell.order] += share_of(extent, cell.points);
            auto ring = cell.points;
            for (Point& corner : ring) corner = {corner.x * scale, corner.y * scale};
            QVERIFY2(!geos_can_judge || GEOSisValid(polygon(ring).get()) == 1, describe(cell).c_str());
          }
          for (const auto& [order, share] : covered) {
            // The hull that stands in for a crossed ring overlaps its neighbours by a last place. That shows
            // only where the whole extent is a few last places wide.
            QVERIFY2(share > 1 - 1e-9 && (share < 1 + 1e-9 || shape == "ulps"),
                     qPrintable(QString("%1 sites, order %2: %3").arg(count).arg(order).arg(share)));
          }
        }
      }
    }
  }

  void polygonizing_the_edges_gives_the_cells() {
    for (const char* shape : {"uniform", "towns", "grid", "lattice", "line", "cocircular"}) {
      for (const int order : {1, 2, 3, kFarthest}) {
        const auto sites = make_sites(shape, 150);
        Options options = cells(order);
        options.min_order = options.max_order;
        const Features polygons = compute(sites, options);
        options.geometry = Geometry::edges;
        const Features lines = compute(sites, options);

        // The extent's sides, split where edges reach them.
        const Box box = extent_of(polygons);
        std::vector<Point> stops{
            {box.xmin, box.ymin}, {box.xmax, box.ymin}, {box.xmin, box.ymax}, {box.xmax, box.ymax}};
        std::vector<GEOSGeometry*> pieces;
        for (const Feature& line : lines) {
          pieces.push_back(GEOSGeom_createLineString(sequence(line.points)));
          stops.insert(stops.end(), line.points.begin(), line.points.end());
        }
        std::sort(stops.begin(), stops.end());
        stops.erase(std::unique(stops.begin(), stops.end()), stops.end());
        for (const auto& [along, at] : {std::pair{&Point::x, box.xmin},
                                        {&Point::x, box.xmax},
                                        {&Point::y, box.ymin},
                                        {&Point::y, box.ymax}}) {
          const Point* last = nullptr;
          for (const Point& stop : stops) {
            if (stop.*along != at) continue;
            if (last != nullptr) pieces.push_back(GEOSGeom_createLineString(sequence({*last, stop})));
            last = &stop;
          }
        }
        const Shape network = own(GEOSGeom_createCollection(GEOS_MULTILINESTRING, pieces.data(),
                                                            static_cast<unsigned>(pieces.size())));
        const GEOSGeometry* input = network.get();

        std::vector<std::vector<Point>> expected;
        for (const Feature& cell : polygons)
          std::ranges::sort(expected.emplace_back(cell.points), std::less());
        std::sort(expected.begin(), expected.end());
        QVERIFY2(corner_sets(own(GEOSPolygonize(&input, 1)).get()) == expected, shape);
      }
    }
  }

  void order_one_agrees_with_geos_on_well_spread_points() {
    const auto sites = make_sites("uniform", 400);
    const Features ours = compute(sites, cells(1));
    const Box box = extent_of(ours);
    const Shape extent = own(GEOSGeom_createRectangle(box.xmin, box.ymin, box.xmax, box.ymax));
    std::vector<GEOSGeometry*> points;
    points.reserve(sites.size());
    for (const Site& site : sites) points.push_back(GEOSGeom_createPointFromXY(site.point.x, site.point.y));
    const Shape input =
        own(GEOSGeom_createCollection(GEOS_MULTIPOINT, points.data(), static_cast<unsigned>(points.size())));
    const Shape theirs = own(GEOSVoronoiDiagram(input.get(), extent.get(), 0, 0));

    QCOMPARE(ours.size(), sites.size());
    std::size_t matched = 0;
    for (int i = 0; i < GEOSGetNumGeometries(theirs.get()); ++i) {
      const Shape cell = own(GEOSIntersection(GEOSGetGeometryN(theirs.get(), i), extent.get()));
      for (std::size_t j = 0; j < sites.size(); ++j) {
        if (GEOSContains(cell.get(), points[j]) != 1) continue;
        double distance = 1;
        GEOSHausdorffDistance(cell.get(), polygon(ours[j].points).get(), &distance);
        QVERIFY(ours[j].ids == std::vector{sites[j].id} && distance < 1e-6);
        ++matched;
      }
    }
    QCOMPARE(matched, sites.size());
  }

  void an_extent_inside_one_cell_is_that_cell() {
    const std::vector<Site> sites{{{0, 0}, 1}, {{10, 0}, 2}, {{0, 10}, 3}};
    Options options = cells(1);
    options.extent = Box{20, -1, 21, 1};
    VERIFY_NO(difference(compute(sites, options), {{1, {2}, {{20, -1}, {21, -1}, {21, 1}, {20, 1}}}}));
  }

  void a_cell_that_rounding_collapses_is_named_in_a_warning() {
    const double ulp = 0x1p-52;
    const std::vector<Site> sites{{{1 + ulp, 0}, 1}, {{1 + 2 * ulp, 0}, 2}, {{1 + 3 * ulp, 0}, 3}};
    Context context;
    std::string warnings;
    context.on_warning = [&](const std::string& text) { warnings += text; };
    MemorySource source(sites);
    QCOMPARE(pull(Diagram(source, cells(1), context).stream()).size(), std::size_t{2});
    QVERIFY2(warnings.find("(id 2)") != std::string::npos, warnings.c_str());
  }
};

QTEST_APPLESS_MAIN(CellsTest)
#include "cells_test.moc"
