// A GeoPackage from the bulk path is, to its readers and editors, like one from OGR.
#include <gdal.h>
#include <ogr_api.h>

#include <QTest>
#include <random>

#include "support/command.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

/// A GeoPackage that is open for editing.
class Editor {
 public:
  explicit Editor(const QString& file)
      : dataset_(GDALOpenEx(file.toUtf8(), GDAL_OF_VECTOR | GDAL_OF_UPDATE, nullptr, nullptr, nullptr)) {}
  Editor(const Editor&) = delete;
  Editor& operator=(const Editor&) = delete;
  ~Editor() { GDALClose(dataset_); }

  OGRLayerH layer(const QString& name) const { return GDALDatasetGetLayerByName(dataset_, name.toUtf8()); }

  /// The first value that the statement gives, if any.
  QString sql(const QString& statement) const {
    QString value;
    if (OGRLayerH result = GDALDatasetExecuteSQL(dataset_, statement.toUtf8(), nullptr, nullptr)) {
      if (OGRFeatureH row = OGR_L_GetNextFeature(result)) {
        value = OGR_F_GetFieldAsString(row, 0);
        OGR_F_Destroy(row);
      }
      GDALDatasetReleaseResultSet(dataset_, result);
    }
    return value;
  }

 private:
  GDALDatasetH dataset_;
};

Box bounds(const Feature& feature) {
  Box box;
  for (const Point point : feature.points) box.include(point);
  return box;
}

}  // namespace

class GeoPackageTest : public QObject {
  Q_OBJECT

  /// Each index is a sound tree with just the layer's features, and finds those that a full scan finds.
  /// Being of floats, it may also find those within `slack`.
  static void check_indexes(const Folder& folder, const QString& file, double slack = 0.01) {
    const std::vector<Layer> layers = folder.layers(file);
    const Editor editor(folder.path(file));
    QCOMPARE(editor.sql("SELECT * FROM pragma_integrity_check"), "ok");
    std::mt19937 random(1);
    for (const Layer& layer : layers) {
      const QString index = "rtree_" + layer.name + "_geom";
      QCOMPARE(editor.sql("SELECT rtreecheck('" + index + "')"), "ok");
      QCOMPARE(editor.sql("SELECT count(*) FROM " + index).toULongLong(), layer.features.size());
      QCOMPARE(OGR_L_GetFeatureCount(editor.layer(layer.name), 0), std::ssize(layer.features));

      for (std::size_t query = 0; query < std::min<std::size_t>(20, layer.features.size()); ++query) {
        // A window that only touches a feature's bounds shows whether they were rounded outwards.
        const Box near = bounds(layer.features[random() % layer.features.size()]);
        const Box window = {near.xmax, near.ymin - 40, near.xmax + 40, near.ymin};
        const auto number = [](double value) { return QString::number(value, 'g', 17); };
        const QStringList found = editor
                                      .sql(QString("SELECT group_concat(id) FROM %1 WHERE maxx >= %2 AND "
                                                   "maxy >= %3 AND minx <= %4 AND miny <= %5")
                                               .arg(index, number(window.xmin), number(window.ymin),
                                                    number(window.xmax), number(window.ymax)))
                                      .split(',');
        const Box loose = {window.xmin - slack, window.ymin - slack, window.xmax + slack,
                           window.ymax + slack};
        qsizetype most = 0;
        for (const Feature& feature : layer.features) {
          if (bounds(feature).intersects(window)) QVERIFY(found.contains(QString::number(feature.fid)));
          most += bounds(feature).intersects(loose) ? 1 : 0;
        }
        QVERIFY(found.size() <= most);
      }
    }
  }

  static qint64 peak_bytes(const Folder& folder, const QString& arguments) {
    const Outcome outcome = folder.run_program("/usr/bin/time", "-f %M \"" + command() + "\" " + arguments);
    return outcome.status == 0 ? outcome.err.toLongLong() * 1024 : 0;
  }

 private slots:
  void features_are_numbered_from_the_first_fid() {
    const Folder folder;
    folder.write_points("p.csv", 2000);
    QCOMPARE(folder.run("p.csv o.gpkg -K 2 --first-fid 300000000001").status, 0);
    for (const Layer& layer : folder.layers("o.gpkg")) {
      QCOMPARE(layer.features.front().fid, 300'000'000'001);
      QCOMPARE(layer.features.back().fid, 300'000'000'000 + std::ssize(layer.features));
    }
    check_indexes(folder, "o.gpkg");
    QCOMPARE(folder.run("p.csv o.gpkg --update --overwrite").status, 0);
    QCOMPARE(folder.layers("o.gpkg").back().features.front().fid, 1);
  }

  void file_is_valid_and_stays_right_when_edited_data() {
    QTest::addColumn<int>("points");
    QTest::addColumn<QString>("options");
    QTest::newRow("no feature") << 1 << "";
    QTest::newRow("one full leaf") << 51 << "--geometry cells";
    QTest::newRow("two leaves") << 52 << "--geometry cells";
    QTest::newRow("three levels, layers mixed") << 2000 << "-K 2 -s 500";
  }
  void file_is_valid_and_stays_right_when_edited() {
    QFETCH(int, points);
    QFETCH(QString, options);
    const Folder folder;
    folder.write_points("p.csv", points);
    QCOMPARE(folder.run("p.csv o.gpkg --a_srs EPSG:3035 " + options).status, 0);
    const Outcome validation = folder.run_program(
        "/usr/bin/python3", "-m osgeo_utils.samples.validate_gpkg --extra --warning-as-error o.gpkg");
    QVERIFY2(validation.status == 0, qPrintable(validation.out + validation.err));
    check_indexes(folder, "o.gpkg");

    const Layer layer = folder.layers("o.gpkg").at(0);
    {
      const Editor editor(folder.path("o.gpkg"));
      Box all;
      for (const Feature& feature : layer.features) all.include(bounds(feature));
      OGREnvelope stored;
      QCOMPARE(OGR_L_GetExtent(editor.layer(layer.name), &stored, 0) == OGRERR_NONE, !all.empty());
      if (!all.empty()) {  // OGR reads the extent as text of 15 digits, so the comparison is Qt's fuzzy one.
        QCOMPARE(stored.MinX, all.xmin);
        QCOMPARE(stored.MinY, all.ymin);
        QCOMPARE(stored.MaxX, all.xmax);
        QCOMPARE(stored.MaxY, all.ymax);
      }

      editor.sql("BEGIN");
      editor.sql(QString("UPDATE %1 SET geom = (SELECT geom FROM %1 WHERE fid = 1) WHERE fid % 7 = 0")
                     .arg(layer.name));
      editor.sql(QString("DELETE FROM %1 WHERE fid % 4 != 0").arg(layer.name));
      editor.sql(QString("INSERT INTO %1 (geom) SELECT geom FROM %1").arg(layer.name));
      editor.sql("COMMIT");
    }
    QCOMPARE(folder.layers("o.gpkg").at(0).features.size(), layer.features.size() / 4 * 2);
    check_indexes(folder, "o.gpkg");
  }

  void index_holds_coordinates_beyond_the_range_of_floats() {
    const Folder folder;
    folder.write("p.csv", "x,y\n1e300,1e300\n2e300,1e300\n-1e300,-2e300\n");
    QCOMPARE(folder.run("p.csv o.gpkg --no-clip").status, 0);
    check_indexes(folder, "o.gpkg", 1e305);
  }

  void creation_options_are_honoured() {
    const Folder folder;
    folder.write_points("p.csv", 10);
    QCOMPARE(
        folder
            .run("p.csv o.gpkg --geometry cells --lco FID=name --lco GEOMETRY_NAME=x --lco SPATIAL_INDEX=NO "
                 "--dsco ADD_GPKG_OGR_CONTENTS=NO")
            .status,
        0);
    const Layer layer = folder.layers("o.gpkg").at(0);
    QCOMPARE(layer.fields.join(' '), "k:Integer sites:String x_2:Real y:Real name_2:String");
    QCOMPARE(std::ssize(layer.features), 10);
    QCOMPARE(Editor(folder.path("o.gpkg")).sql("SELECT count(*) FROM sqlite_master WHERE name LIKE 'rtree%'"),
             "0");
  }

  void memory_does_not_grow_with_the_rows() {
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    QSKIP("A sanitizer keeps freed memory.");
#endif
    const Folder folder;
    folder.write_points("few.csv", 100);
    folder.write_points("many.csv", 100000);
    const QString options = " o.gpkg --overwrite --geometry cells -K 2 --memory 8M";
    const qint64 few = peak_bytes(folder, "few.csv" + options);
    const qint64 many = peak_bytes(folder, "many.csv" + options);
    QVERIFY2(few > 0 && many > 0 && many - few <= 8 << 20, qPrintable(QString::number(many - few)));
  }
};

QTEST_GUILESS_MAIN(GeoPackageTest)
#include "geopackage_test.moc"
