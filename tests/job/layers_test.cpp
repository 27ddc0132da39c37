// Layers as the plugins use them, and cutting at a mask.
#include "kvoronoi/ogr/layers.h"

#include <ogr_api.h>
#include <ogr_feature.h>

#include <QTest>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "kvoronoi/ogr/option_table.h"
#include "support/command.h"

using namespace kvoronoi;
using namespace kvoronoi::ogr;
using namespace kvoronoi::test;

namespace {

using Shape = std::unique_ptr<OGRGeometry>;
using Shapes = std::map<GIntBig, Shape>;

Shape from_wkt(const std::string& text) {
  OGRGeometry* geometry = nullptr;
  OGRGeometryFactory::createFromWkt(text.c_str(), nullptr, &geometry);
  return Shape(geometry);
}

Wkb to_wkb(const OGRGeometry& geometry) {
  Wkb bytes(geometry.WkbSize());
  geometry.exportToWkb(wkbXDR, bytes.data(), wkbVariantIso);
  return bytes;
}

std::string ragged_ring(Point centre, double radius, int corners) {
  std::string text;
  for (int i = 0; i <= corners; ++i) {
    const double angle = 2 * std::numbers::pi * (i % corners) / corners;
    const double r = radius * (1 + 0.2 * std::sin(7 * angle) + 0.05 * std::sin(171 * angle));
    text += CPLSPrintf("%c%.17g %.17g", i == 0 ? '(' : ',', centre.x + r * std::cos(angle),
                       centre.y + r * std::sin(angle));
  }
  return text + ")";
}

/// A coast with a lake, an island in the lake, and a triangle with long sides.
Shape country() {
  return from_wkt("MULTIPOLYGON((" + ragged_ring({500, 500}, 350, 3000) + "," +
                  ragged_ring({450, 500}, 120, 500) + "),(" + ragged_ring({450, 500}, 30, 40) +
                  "),((3 7,990 21,11 59,3 7)))");
}

double size(OGRGeometry& shape, Geometry kind) {
  OGRGeometryH handle = OGRGeometry::ToHandle(&shape);
  return shape.IsEmpty() != 0 ? 0 : kind == Geometry::cells ? OGR_G_Area(handle) : OGR_G_Length(handle);
}

/// The layers of a table of seeded points.
struct Fixture {
  Fixture(int count, const Options& options, const LayerOptions& layer_options = {}) {
    context.on_warning = [&](const std::string& message) { warnings += message.c_str(); };
    folder.write_points("p.csv", count);
    InputOptions input;
    input.dataset = folder.path("p.csv").toStdString();
    points = open_points(input, options, context);
    layers.emplace(*points, options, layer_options, context);
  }

  Shapes shapes(const Selection& selection = {}) {
    Shapes all;
    for (FeatureStream stream = layers->features(selection); stream.next();) {
      all[stream.values().GetFID()].reset(stream.feature()->StealGeometry());
    }
    return all;
  }

  Folder folder;
  Context context;
  QString warnings;
  std::unique_ptr<PointLayer> points;
  std::optional<Layers> layers;
};

LayerOptions cut_at(const OGRGeometry& mask) {
  LayerOptions options;
  options.clip.polygons = {to_wkb(mask)};
  return options;
}

}  // namespace

class LayersTest : public QObject {
  Q_OBJECT

 private slots:
  void schemas_are_known_before_anything_is_read() {
    Options options;
    options.min_order = 2;
    options.max_order = 3;
    LayerOptions layer_options;
    layer_options.clip.dataset = "missing.gpkg";
    Fixture fixture(10, options, layer_options);
    Layers& layers = *fixture.layers;
    QCOMPARE(layers.size(), 2U);
    QCOMPARE(layers.definition(1).GetName(), "edges_3");
    QCOMPARE(layers.definition(1).GetGeomType(), wkbMultiLineString);
    QCOMPARE(layers.selection(1).order, 3);
    QVERIFY(!fixture.points->size_hint());  // A table knows its size after any pass.
    QVERIFY_THROWS_EXCEPTION(Error, layers.features());
  }

  void features_keep_their_fids_in_a_window() {
    Options options;
    options.max_order = 2;
    options.workspace = 500;
    Fixture fixture(3000, options);
    Selection selection = fixture.layers->selection(1);
    const Shapes all = fixture.shapes(selection);
    QCOMPARE(all.size(), fixture.layers->count(selection));
    selection.window = Box{100, 100, 120, 120};
    const Shapes some = fixture.shapes(selection);
    QVERIFY(!some.empty() && some.size() < all.size());
    for (const auto& [fid, shape] : some) QVERIFY(*shape == *all.at(fid));
  }

  void every_default_in_the_option_table_is_a_valid_value() {
    Job job;
    for (const OptionSpec& spec : option_table()) {
      if (!spec.fallback.empty()) spec.set(job, spec.fallback);
      if (spec.name == "extent") spec.set(job, "-1,2, 3.5 4");
      if (spec.name == "no-clip") QVERIFY_THROWS_EXCEPTION(UsageError, spec.set(job, "perhaps"));
    }
    validate(job.options);
    QCOMPARE(job.options.memory, kDefaultMemory);
    QCOMPARE(job.options.buffer_percent, Options().buffer_percent);
    QCOMPARE(job.options.extent, Box({-1, 2, 3.5, 4}));
  }

  void cutting_agrees_with_a_plain_overlay() {
    const Shape mask = country();
    QVERIFY(mask->IsValid());
    for (const Geometry kind : {Geometry::edges, Geometry::cells}) {
      Options options;
      options.geometry = kind;
      options.extent = Box{0, 0, 1000, 1000};
      const Shapes cut = Fixture(1200, options, cut_at(*mask)).shapes();
      int kept_whole = 0;
      for (const auto& [fid, whole] : Fixture(1200, options).shapes()) {
        const double expected = size(*Shape(whole->Intersection(mask.get())), kind);
        QCOMPARE(cut.contains(fid), expected > 0);
        if (expected == 0) continue;
        QVERIFY(cut.at(fid)->IsValid());
        QVERIFY(std::abs(size(*cut.at(fid), kind) - expected) < 1e-8);
        const OGRGeometryCollection& parts = *cut.at(fid)->toGeometryCollection();
        kept_whole += *parts.getGeometryRef(0) == *whole ? 1 : 0;
        QCOMPARE(*parts.getGeometryRef(0) == *whole, std::abs(size(*whole, kind) - expected) < 1e-8);
        for (const OGRGeometry* part : parts) {
          if (kind == Geometry::cells) {
            QVERIFY(!part->toPolygon()->getExteriorRing()->isClockwise());
          } else {
            const auto eastward = [](const OGRLineString* line) { return line->getX(0) < line->getX(1); };
            QCOMPARE(eastward(part->toLineString()), eastward(whole->toLineString()));
          }
        }
      }
      QVERIFY(kept_whole > 100 && kept_whole + 100 < std::ssize(cut));
    }
  }

  void cut_cells_fill_the_mask_and_meet_the_cut_edges_bit_for_bit() {
    const Shape mask = country();
    Options options;
    const Shapes edges = Fixture(20000, options, cut_at(*mask)).shapes();
    options.geometry = Geometry::cells;
    double area = 0;
    using Corner = std::pair<double, double>;
    std::map<Corner, int> corners;
    for (const auto& [fid, cell] : Fixture(20000, options, cut_at(*mask)).shapes()) {
      area += size(*cell, Geometry::cells);
      std::set<Corner> own;
      for (const OGRPolygon* polygon : *cell->toMultiPolygon()) {
        for (const OGRLinearRing* ring : *polygon) {
          for (const OGRPoint& corner : *ring) own.insert({corner.getX(), corner.getY()});
        }
      }
      for (const Corner& corner : own) ++corners[corner];
    }
    QVERIFY(std::abs(area - size(*mask, Geometry::cells)) < 1e-6);
    for (const auto& [fid, edge] : edges) {
      for (const OGRLineString* piece : *edge->toMultiLineString()) {
        for (const OGRPoint& end : *piece) QVERIFY(corners[Corner(end.getX(), end.getY())] >= 2);
      }
    }
  }

  void odd_masks_are_taken_as_meant_data() {
    QTest::addColumn<QString>("wkt");
    QTest::addColumn<double>("area");
    QTest::addColumn<QString>("warning");
    QTest::newRow("far larger than the sites") << "POLYGON((-4e3 0,5e3 0,0 8e3,-4e3 0))" << 36e6 << "";
    QTest::newRow("bow tie") << "POLYGON((0 0,800 800,800 0,0 800,0 0))" << 32e4 << "repaired";
    QTest::newRow("overlapping parts")
        << "MULTIPOLYGON(((0 0,600 0,600 600,0 600,0 0)),((300 0,900 0,900 600,300 600,300 0)))" << 54e4
        << "repaired";
    QTest::newRow("open ring with heights") << "POLYGON Z((0 0 1,800 0 2,0 800 3))" << 32e4 << "";
    QTest::newRow("hole of one point") << "POLYGON((0 0,800 0,0 800,0 0),(5 5))" << 32e4 << "repaired";
    QTest::newRow("in a collection") << "GEOMETRYCOLLECTION(POINT(9 9),POLYGON((0 0,800 0,0 800,0 0)))"
                                     << 32e4 << "";
    QTest::newRow("curved") << "CURVEPOLYGON(CIRCULARSTRING(0 500,1000 500,0 500))" << std::numbers::pi * 25e4
                            << "";
    QTest::newRow("elsewhere") << "POLYGON((5e3 0,6e3 0,6e3 800,5e3 0))" << 40e4 << "right CRS";
  }
  void odd_masks_are_taken_as_meant() {
    QFETCH(QString, wkt);
    QFETCH(double, area);
    QFETCH(QString, warning);
    Options options;
    options.geometry = Geometry::cells;
    Fixture fixture(50, options, cut_at(*from_wkt(wkt.toStdString())));
    double found = 0;
    for (const auto& [fid, cell] : fixture.shapes()) found += size(*cell, Geometry::cells);
    QVERIFY2(std::abs(found / area - 1) < (wkt.startsWith("CURVE") ? 1e-3 : 1e-12),
             qPrintable(QString::number(found)));
    QVERIFY2(warning.isEmpty() ? fixture.warnings.isEmpty() : fixture.warnings.contains(warning),
             qPrintable(fixture.warnings));
  }

  void a_mask_is_checked_as_the_points_are() {
    const Folder folder;
    folder.write_points("p.csv", 50);
    folder.write("m.csv", "WKT,id\n\"POLYGON((0 0,40 0,0 40,0 0))\",1\n");
    for (const QString copy : {"m.gpkg m.csv", "one.fgb m.csv -lco SPATIAL_INDEX=NO"})
      QCOMPARE(folder.run_program("ogr2ogr", copy).status, 0);
    const QString run = "p.csv o.fgb --overwrite --a_srs EPSG:3857 --geometry cells --clip ";

    // The GeoPackage's "undefined geographic" CRS does not mean degrees.
    QVERIFY(folder.run(run + "m.gpkg").err.contains("The mask has no CRS"));
    const QStringList cut = folder.layers("o.fgb").at(0).contents();
    QCOMPARE(folder.run(run + "m.csv").status, 0);
    QCOMPARE(cut, folder.layers("o.fgb").at(0).contents());

    folder.write("m.csv", folder.read("m.csv") + "\"POLYGON((50 50,90 50,50 90,50 50))\",2\n");
    QCOMPARE(folder.run_program("ogr2ogr", "two.fgb m.csv -lco SPATIAL_INDEX=NO").status, 0);
    folder.write("two.fgb", folder.read("two.fgb").left(folder.read("one.fgb").size()));
    QVERIFY(folder.run(run + "two.fgb").err.contains("it has 1 of its 2 features"));
    folder.write("m.gpkg", folder.read("m.gpkg").chopped(12));
    QVERIFY(folder.run(run + "m.gpkg").err.contains("cut short"));
  }

  void command_reads_the_mask_from_a_layer_in_another_crs() {
    const Folder folder;
    folder.write_points("p.csv", 50);
    folder.write(
        "m.csv",
        "WKT,name\n\"POLYGON((0 0,400 0,400 400,0 400,0 0))\",a\n"
        "\"POLYGON((400 0,800 0,800 400,400 400,400 0))\",a\n\"POLYGON((0 500,9 500,0 509,0 500))\",b\n");
    QCOMPARE(folder.run_program("ogr2ogr", "m.gpkg m.csv -nln land -s_srs EPSG:3857 -t_srs EPSG:4326").status,
             0);
    QCOMPARE(folder.run_program("ogr2ogr", "m.gpkg m.csv -nln sea -update").status, 0);
    const QString run = "p.csv o.csv --overwrite --a_srs EPSG:3857 --geometry cells --clip m.gpkg";
    QVERIFY(folder.run(run).err.contains("Choose from land, sea"));
    QVERIFY(folder.run(run + " --clip-layer land --clip-where name='c'").err.contains("no polygon"));
    QVERIFY(folder.run(run + " --clip-layer land --clip-where nom='a'").err.contains("nom"));
    QCOMPARE(folder.run(run + " --clip-layer land --clip-where name='a'").status, 0);
    double area = 0;
    const std::vector<Layer> layers = folder.layers("o.csv");
    for (const Feature& cell : layers.at(0).features) {
      area += size(*from_wkt(cell.fields["WKT"].toStdString()), Geometry::cells);
    }
    QVERIFY(std::abs(area - 32e4) < 1e-3);
  }
};

QTEST_GUILESS_MAIN(LayersTest)
#include "layers_test.moc"
