// Every form of input and every failure of it, through the real command.
#include <QJsonDocument>
#include <QJsonObject>
#include <QStringEncoder>
#include <QTest>

#include "support/command.h"

using namespace kvoronoi;
using test::Folder;
using test::Outcome;

namespace {

const QString kClean =
    "name,code,depth,x,y\n"
    "Zürich,007,1.5,8.25,47.5\n"
    "Café €,010,,2.5,48.75\n"
    "Mill,120,-3.25,-1.125,40\n";

/// Attributes other than the coordinates, whose names differ from form to form.
const QStringList kCleanFields = {"name:String", "code:String", "depth:Real"};

QString changed(const QString& before, const QString& after, QString text = kClean) {
  return text.replace(before, after);
}
QByteArray with(const QString& before, const QString& after) { return changed(before, after).toUtf8(); }

QByteArray encoded(QStringConverter::Encoding encoding, const QString& text) {
  return QStringEncoder(encoding).encode(text);
}

QByteArray feature(const QByteArray& geometry, const QByteArray& name = "a", const QByteArray& id = "null") {
  return R"({"type": "Feature", "id": )" + id + R"(, "properties": {"name": ")" + name +
         R"("}, "geometry": )" + geometry + "}";
}
QByteArray geometry(const QByteArray& type, const QByteArray& coordinates) {
  return R"({"type": ")" + type + R"(", "coordinates": )" + coordinates + "}";
}
QByteArray collection(const QByteArrayList& features) {
  return R"({"type": "FeatureCollection", "features": [)" + features.join(",") + "]}";
}

/// Runs the command for cells, and describes each by its site, the clean table's fields and its corners.
QStringList cells(const Folder& folder, const QString& arguments, QString* messages = nullptr) {
  const Outcome outcome = folder.run(arguments + " cells.fgb --geometry cells --overwrite");
  if (outcome.status != 0) throw std::runtime_error(outcome.err.toStdString());
  if (messages != nullptr) *messages = outcome.err;
  test::Layer layer = folder.layers("cells.fgb").at(0);
  for (test::Feature& cell : layer.features) {
    cell.fields.removeIf([](const auto& field) {
      return !QStringList{"sites", "name", "code", "depth"}.contains(field.key());
    });
  }
  return layer.contents();
}

/// The last run's cells, as sorted "site=name".
QStringList names(const Folder& folder) {
  QStringList list;
  const test::Layer layer = folder.layers("cells.fgb").at(0);
  for (const test::Feature& cell : layer.features) list << cell.fields["sites"] + "=" + cell.fields["name"];
  list.sort();
  return list;
}

void convert(const Folder& folder, const QString& arguments) {
  const Outcome outcome = folder.run_program("ogr2ogr", arguments);
  if (outcome.status != 0) throw std::runtime_error(outcome.err.toStdString());
}

/// The same, from the clean table's points.
void convert_clean(const Folder& folder, const QString& arguments) {
  folder.write("clean.csv", kClean.toUtf8());
  folder.write("clean.csvt", "String,String,Real,CoordX,CoordY");
  convert(folder, arguments + " clean.csv");
}

void check_refusal(const Folder& folder, const QString& arguments, int status, const QString& message) {
  const QStringList before = folder.snapshot();
  const Outcome outcome = folder.run(arguments + " out.fgb --geometry cells");
  QVERIFY2(outcome.status == status && outcome.err.contains(message), qPrintable(outcome.err));
  QCOMPARE(folder.snapshot(), before);
}

}  // namespace

class InputTest : public QObject {
  Q_OBJECT

  QStringList clean_cells_;

 private slots:
  void initTestCase() {
    const Folder folder;
    folder.write("t.csv", kClean.toUtf8());
    clean_cells_ = cells(folder, "t.csv");
    QCOMPARE(names(folder), (QStringList{"1=Zürich", "2=Café €", "3=Mill"}));
  }

  void a_table_in_any_form_gives_the_clean_result_data() {
    QTest::addColumn<QString>("arguments");
    QTest::addColumn<QByteArray>("bytes");
    const auto form = [](const char* name, const QByteArray& bytes, const QString& arguments = "t.csv") {
      QTest::newRow(name) << arguments << bytes;
    };
    const QString semicolons = changed(",", ";");
    form("semicolons", semicolons.toUtf8());
    form("tabs", with(",", "\t"), "t.tsv");
    form("pipes", with(",", "|"), "t.txt");
    form("spaces", changed(",", "  ", changed("Café €,010,", R"("Café €",010,"")")).toUtf8(), "t.txt");
    form("any name", kClean.toUtf8(), "CSV:t.dat");
    form("decimal commas", changed(".", ",", semicolons).toUtf8());
    form("quoted decimal commas",
         "name,code,depth,x,y\nZürich,007,\"1,5\",\"8,25\",\"47,5\"\nCafé €,010,,\"2,5\",\"48,75\"\n"
         "Mill,120,\"-3,25\",\"-1,125\",40\n");
    form("BOM", ("\uFEFF" + kClean).toUtf8());
    form("UTF-16", encoded(QStringConverter::Utf16LE, "\uFEFF" + changed(",", "\t")), "t.txt");
    form("UTF-16 without a BOM", encoded(QStringConverter::Utf16BE, kClean));
    form("Windows-1252", changed("€", QChar(0x80)).toLatin1());
    form("a named encoding", changed("€", QChar(0xA4)).toLatin1(), "t.csv --oo ENCODING=ISO-8859-15");
    form("CRLF", with("\n", "\r\n"));
    form("no last line break", kClean.trimmed().toUtf8());
    form("blank rows", with("\n", "\n\n,,,,\n  \n"));
    form("a title", ("sep=;\nWells, by x and y\n\n" + semicolons).toUtf8());
    form("stray spaces", with(",", " ,\u00A0 "));
    form("trailing separators", with("\n", ",,\n"));
    form("a row of totals", (kClean + "Total,,-1.75,9.625,136.25\n").toUtf8());
    form("a grand total", (kClean + "Grand Total,,-1.75,9.625,136.25\n").toUtf8());
    form("a named encoding and its mark", encoded(QStringConverter::Utf16LE, "\uFEFF" + kClean),
         "t.csv --oo ENCODING=UTF-16LE");
    form("1 for yes", kClean.toUtf8(), "t.csv --oo HEADERS=1");
    form("minus signs", with("-", "\u2212"));
    form("capitals", with("x,y", "X,Y"));
    form("lon, lat", with("x,y", "Lon,LAT"));
    form("longitude, latitude", with("x,y", "longitude_deg,latitude_deg"));
    form("easting, northing", with("x,y", "Easting (m),Northing (m)"));
    form("a qualified pair", with("x,y", "stop_lon,stop_lat"));
    form("a plain pair beside a qualified one", with("x,y", "x,y,beacon_x,beacon_y"));
    form("--xy", with("x,y", "Rechts,Hoch"), "t.csv --xy rechts,hoch");
    form("POSSIBLE_NAMES", with("x,y", "Rechts,Hoch"),
         "t.csv --oo X_POSSIBLE_NAMES=e,rec* --oo Y_POSSIBLE_NAMES=Hoch");
    form("--where", (kClean + "Far,999,1,50,50\n").toUtf8(), "t.csv --where \"x < 50\"");
    form("WKT",
         "name,code,depth,WKT\nZürich,007,1.5,POINT (8.25 47.5)\nCafé €,010,,point z (2.5 48.75 9)\n"
         "Mill,120,-3.25,\"MULTIPOINT ((-1.125 40))\"\n");
  }
  void a_table_in_any_form_gives_the_clean_result() {
    QFETCH(QString, arguments);
    QFETCH(QByteArray, bytes);
    const Folder folder;
    folder.write(arguments.section(' ', 0, 0).remove("CSV:"), bytes);
    QCOMPARE(cells(folder, arguments), clean_cells_);
    QCOMPARE(folder.layers("cells.fgb").at(0).fields.mid(2, 3), kCleanFields);
  }

  void other_formats_give_the_clean_result_data() {
    QTest::addColumn<QString>("file");
    QTest::addColumn<QString>("options");
    QTest::newRow("xlsx") << "t.xlsx"
                          << "";
    QTest::newRow("ods") << "t.ods"
                         << "";
    QTest::newRow("GeoPackage") << "t.gpkg"
                                << "-nlt MULTIPOINT -dim XYZM";
    QTest::newRow("GeoPackage without geometry") << "t.gpkg"
                                                 << "-nlt NONE";
    QTest::newRow("GeoJSON") << "t.geojson"
                             << "-preserve_fid";
  }
  void other_formats_give_the_clean_result() {
    QFETCH(QString, file);
    QFETCH(QString, options);
    const Folder folder;
    convert_clean(folder, options + " " + file);
    QCOMPARE(cells(folder, file), clean_cells_);
  }

  void a_sheet_may_have_a_title_and_neighbours() {
    const Folder folder;
    folder.write("notes.csv", "Read,me\nfirst,please\n");
    folder.write("wells.csv", ("Wells,of,the,year,2024\n,,,,\n" + kClean).toUtf8());
    convert(folder, "t.xlsx notes.csv");
    convert(folder, "-update t.xlsx wells.csv");
    QCOMPARE(cells(folder, "t.xlsx"), clean_cells_);
    convert(folder, "-update t.xlsx wells.csv -nln more");
    check_refusal(folder, "t.xlsx", 1, "'wells', 'more'. Choose one with --layer");
    QCOMPARE(cells(folder, "t.xlsx --layer more"), clean_cells_);
  }

  void a_gzipped_table_is_read_unless_it_is_cut() {
    const Folder folder;
    folder.write("t.csv", kClean.toUtf8());
    QCOMPARE(folder.run_program("gzip", "t.csv").status, 0);
    QCOMPARE(cells(folder, "t.csv.gz"), clean_cells_);
    folder.write("t.csv.gz", folder.read("t.csv.gz").chopped(20));
    check_refusal(folder, "t.csv.gz", 1, "cut short");
  }

  void the_decimal_mark_follows_the_evidence_data() {
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<QString>("options");
    QTest::addColumn<QString>("x");
    const auto row = [](const char* name, const QByteArray& bytes, const QString& options, const QString& x) {
      QTest::newRow(name) << bytes << options << x;
    };
    row("points", "x;y\n1.250;2.500\n", "", "1.25");
    row("semicolons", "x;y\n1,250;2,500\n", "", "1.25");
    row("degrees", "x|lat|lon\n1,250|2,500|2,500\n", "--xy lon,lat", "1.25");
    row("groups", "x;y\n1.250;2.500,5\n", "", "1250");
    row("told: comma", "x|y\n1,250|2,500\n", "--oo DECIMAL=COMMA", "1.25");
    row("told: point", "x|y\n1,250|2,500\n", "--oo DECIMAL=POINT", "1250");
  }
  void the_decimal_mark_follows_the_evidence() {
    QFETCH(QByteArray, bytes);
    QFETCH(QString, options);
    const Folder folder;
    folder.write("t.csv", bytes);
    cells(folder, "t.csv " + options);
    QTEST(folder.layers("cells.fgb").at(0).features.at(0).fields["x"], "x");
  }

  void bad_input_is_refused_with_its_cause_data() {
    QTest::addColumn<QString>("arguments");
    QTest::addColumn<QByteArray>("bytes");
    QTest::addColumn<int>("status");
    QTest::addColumn<QString>("message");
    const auto fault = [](const char* name, const QByteArray& bytes, const QString& message,
                          const QString& arguments = "t.csv",
                          int status = 1) { QTest::newRow(name) << arguments << bytes << status << message; };
    const QByteArray clean = kClean.toUtf8();
    fault("junk", with("2.5", "2.5m"), "Line 3 of t.csv has the coordinate '2.5m'");
    fault("infinity", with("2.5", "inf"), "'inf', which is not a finite number");
    fault("overflow", with("2.5", "1e400"), "'1e400', which is not a finite number");
    fault("both marks", "x;y\n1.5;2\n1,5;2\n", "Line 3 of t.csv has the coordinate '1,5'");
    fault("decimals or thousands", "x,y\n\"1,234\",\"5,678\"\n", "--oo DECIMAL=");
    fault("thousands or a slip", "x;y\n1,5;2\n1.234;2\n", "--oo DECIMAL=");
    fault("points against commas", "x;y;depth\n1.234;5.678;2,5\n", "--oo DECIMAL=");
    fault("unquoted decimal commas", "x,y\n1,5,2,5\n", "has 4 cells, but the header has 2");
    fault("two pairs", "x,y,lon,lat\n1,2,3,4\n", "--xy 'x,y' or --xy 'lon,lat'");
    fault("no pair", "a;b\n1;2\n", "'a', 'b' with --xy");
    fault("no header", "1.5,2\n3,4\n", "--oo HEADERS=NO");
    fault("an empty file", "", "t.csv is empty");
    fault("a cut row", clean.chopped(5), "cut short");
    fault("a cut quote", "x,y,name\n1,2,\"Old", "cut short");
    fault("a stray quote", "name,x,y\n\"a,b,1,2\nb,3,4\n\"c\",5,6\n", "Line 2 of t.csv opens a quote");
    fault("cut UTF-16", encoded(QStringConverter::Utf16LE, kClean).chopped(1), "cut short");
    fault("zeros", clean + QByteArray(9, 0), "zero byte");
    fault("a long line", "x,y\n1," + QByteArray(2 << 20, '1'), "limit of 1 MiB");
    fault("too many cells", "x,y\n1,2" + QByteArray(20'000, ','), "limit of 16384");
    fault("bad WKT", "WKT\nPOINT (1.2.3 4)\n", "not well-known text");
    fault("a line in WKT", "WKT\n\"LINESTRING (0 0,1 1)\"\n", "is a line string");
    fault("an unknown column", clean, "Its columns are 'name', 'code'", "t.csv --xy a,b", 2);
    fault("an unknown layer", clean, "has no layer 'other'", "t.csv --layer other", 2);
    fault("a bad filter", clean, "Cannot filter by 'age=1'", "t.csv --where age=1", 2);
    fault("a bad open option", clean, "'comma', 'point'", "t.csv --oo DECIMAL=dot", 2);
    fault("a bad encoding", clean, "not a known encoding", "t.csv --oo ENCODING=runes", 2);
    fault("a bad CRS", clean, "not a known CRS", "t.csv --a_srs EPSG:0", 2);
    fault("no CRS to transform from", clean, "--a_srs", "t.csv --t_srs EPSG:3035");
    fault("beyond the pole", "lon,lat\n8,47\n8,247\n", "Feature 2 of t.csv", "t.csv --t_srs EPSG:3035");
    fault("an unknown format", "junk", "Cannot open t.bin", "t.bin");

    const QByteArray point = feature(geometry("Point", "[1, 2]"));
    const QByteArray polygon = feature(geometry("Polygon", "[[[0, 0], [1, 0], [0, 1], [0, 0]]]"));
    fault("polygons", collection({polygon}), "holds polygons", "t.geojson");
    fault("a polygon among points", collection({point, polygon}), "Feature 1 of t.geojson is a polygon",
          "t.geojson");
    fault("an infinite point", collection({point, feature(geometry("Point", "[1e400, 0]"))}), "not finite",
          "t.geojson");
    fault("half a point", collection({point, feature(geometry("Point", "[NaN, 0]"))}), "not finite",
          "t.geojson");
  }
  void bad_input_is_refused_with_its_cause() {
    QFETCH(QString, arguments);
    QFETCH(QByteArray, bytes);
    QFETCH(int, status);
    QFETCH(QString, message);
    const Folder folder;
    folder.write(arguments.section(' ', 0, 0), bytes);
    check_refusal(folder, arguments, status, message);
  }

  void a_missing_file_or_a_pipe_is_refused() {
    const Folder folder;
    check_refusal(folder, "t.csv", 1, "No such file");
    check_refusal(folder, "t.gpkg", 1, "No such file");
    check_refusal(folder, "CSV:/vsistdin/", 1, "cannot be a pipe");
  }

  void a_cut_file_is_refused_data() {
    QTest::addColumn<QString>("file");
    for (const char* file : {"t.shp", "t.shx", "t.dbf", "t.gpkg", "t.fgb", "t.geojson", "t.xlsx", "t.ods"}) {
      QTest::newRow(file) << file;
    }
  }
  void a_cut_file_is_refused() {
    QFETCH(QString, file);
    const QString dataset = file == "t.shx" || file == "t.dbf" ? "t.shp" : file;
    const Folder folder;
    convert_clean(folder, dataset);
    folder.write(file, folder.read(file).chopped(12));
    check_refusal(folder, dataset, 1, "cut short");
  }

  void the_only_point_layer_is_found_and_several_are_listed() {
    const Folder folder;
    folder.write("roads.geojson", collection({feature(geometry("LineString", "[[0, 0], [1, 1]]"))}));
    convert(folder, "t.gpkg roads.geojson");
    convert_clean(folder, "-update -nln wells t.gpkg");
    QCOMPARE(cells(folder, "t.gpkg"), clean_cells_);
    check_refusal(folder, "t.gpkg --layer roads", 1, "holds line strings");
    check_refusal(folder, "t.gpkg --where age=1", 2, "Cannot filter");

    convert_clean(folder, "-update -nln springs t.gpkg");
    check_refusal(folder, "t.gpkg", 1, "Choose one with --layer");
    cells(folder, "t.gpkg --layer springs --where \"depth IS NOT NULL\"");
    QCOMPARE(names(folder), (QStringList{"1=Zürich", "3=Mill"}));
  }

  void features_without_a_location_are_counted_and_reported_once() {
    const Folder folder;
    folder.write("t.csv", "name,x,y\na,0,0\nb,,\nc,1,\nd,2,3\ne,,\nf,,\ng,,\nh,,\n");
    const Outcome outcome = folder.run("t.csv out.fgb --engine scan -s 1 --stats stats.json");
    QVERIFY2(outcome.err.count("Skipped 6 features without coordinates (ids 2, 3, 5, 6, 7, ...)") == 1,
             qPrintable(outcome.err));
    QCOMPARE(QJsonDocument::fromJson(folder.read("stats.json"))["skipped"].toInt(), 6);

    folder.write("t.geojson", collection({feature("null"), feature(geometry("MultiPoint", "[]")),
                                          feature(geometry("MultiPoint", "[[0, 0], [1, 1, 5]]"), "pair")}));
    QString messages;
    cells(folder, "t.geojson", &messages);
    QVERIFY2(messages.contains("Skipped 2 features without coordinates (ids 0, 1)"), qPrintable(messages));
    QCOMPARE(names(folder), (QStringList{"2=pair", "2=pair"}));
  }

  void text_that_is_not_utf8_is_read_with_a_warning() {
    const Folder folder;
    folder.write("t.geojson", collection({feature(geometry("Point", "[0, 0]"), "Z\xFCrich")}));
    QString messages;
    cells(folder, "t.geojson", &messages);
    QVERIFY2(messages.contains("Windows-1252"), qPrintable(messages));
    QCOMPARE(names(folder), QStringList{"0=Zürich"});
  }

  void repeated_fids_do_not_mix_attributes_up() {
    const Folder folder;
    folder.write("t.geojson", collection({feature(geometry("Point", "[0, 0]"), "west", "5"),
                                          feature(geometry("Point", "[10, 0]"), "east", "5")}));
    cells(folder, "t.geojson");
    const test::Layer layer = folder.layers("cells.fgb").at(0);
    QCOMPARE(layer.features.size(), 2U);
    QVERIFY(layer.features[0].fields["sites"] != layer.features[1].fields["sites"]);
    for (const test::Feature& cell : layer.features) {
      const bool west = std::any_of(cell.points.begin(), cell.points.end(), [](Point p) { return p.x < 0; });
      QCOMPARE(cell.fields["name"], west ? "west" : "east");
    }
  }

  void repeated_fids_are_found_without_the_memory_for_all() {
    const Folder folder;
    const auto run_with_last = [&](int last_id) {
      QByteArrayList features;
      for (int i = 0; i <= 6000; ++i) {
        const QByteArray place = "[" + QByteArray::number(i % 3) + ", 0]";
        features << feature(geometry("Point", place), "a", QByteArray::number(i < 6000 ? 6000 - i : last_id));
      }
      // A sequence, because in a collection GDAL 3.10 renumbers a repeated id itself.
      folder.write("t.geojsonl", features.join('\n'));
      return folder.run("t.geojsonl -f null --engine scan --memory 4M");
    };
    QVERIFY(run_with_last(77).err.contains("have the id 77"));
    const Outcome distinct = run_with_last(7000);
    QVERIFY(distinct.status == 0 && !distinct.err.contains("have the id"));
  }

  void only_a_row_that_is_labelled_as_totals_is_taken_for_them() {
    const Folder folder;
    const QByteArray rows = "name,x,y\nGate,0,0\nBarn,100,0\nWell,0,100\n";
    QString messages;
    folder.write("t.csv", rows + "Summit,100,100\n");
    QCOMPARE(cells(folder, "t.csv").size(), 4);
    folder.write("t.csv", rows + "Sum:,100,100\n");
    QCOMPARE(cells(folder, "t.csv", &messages).size(), 3);
    QVERIFY2(messages.contains("holds the totals") && messages.count('\n') == 1, qPrintable(messages));
  }

  void degrees_bring_a_warning_whose_cure_works() {
    const Folder folder;
    folder.write("t.csv", "lon,lat\n178.5,-18\n-179.5,-17\n");
    QString messages;
    cells(folder, "t.csv", &messages);
    QVERIFY2(messages.contains("--t_srs EPSG:32760"), qPrintable(messages));
    cells(folder, "t.csv --t_srs EPSG:32760", &messages);
    QVERIFY2(!messages.contains("degrees"), qPrintable(messages));
    QCOMPARE(folder.layers("cells.fgb").at(0).crs, "EPSG:32760");

    folder.write("t.csv", "x,y\n500000,5000000\n");
    cells(folder, "t.csv --a_srs EPSG:4326", &messages);
    QVERIFY2(messages.contains("too large for a longitude"), qPrintable(messages));
  }

  void sites_are_transformed_with_x_first() {
    const Folder folder;
    // EPSG:3035 puts 10 E, 52 N at easting 4321000. Both authorities name the northward axis first.
    folder.write("t.csv", "x,y\n9,52\n11,52\n");
    QCOMPARE(folder.run("t.csv out.fgb --a_srs EPSG:4258 --t_srs EPSG:3035").status, 0);
    const test::Feature bisector = folder.layers("out.fgb").at(0).features.at(0);
    for (const Point& end : bisector.points)
      QVERIFY(std::abs(end.x - 4321000) < 1e-3 && std::abs(end.y - 3210000) < 2e4);
  }

  void a_prj_file_gives_a_table_its_crs() {
    const Folder folder;
    convert_clean(folder, "-a_srs EPSG:32633 clean.shp");
    cells(folder, "clean.csv");
    QCOMPARE(folder.layers("cells.fgb").at(0).crs, "EPSG:32633");
    QString messages;
    folder.write("clean.txt", with("x,y", "lon,lat"));
    cells(folder, "clean.txt", &messages);
    QVERIFY2(messages.contains(".prj file beside clean.txt is ignored"), qPrintable(messages));
    QCOMPARE(folder.layers("cells.fgb").at(0).crs, "EPSG:4326");
    folder.write("clean.prj", "junk");
    check_refusal(folder, "clean.csv", 1, "clean.prj holds no known CRS");
    cells(folder, "clean.csv --a_srs EPSG:3035");
    QCOMPARE(folder.layers("cells.fgb").at(0).crs, "EPSG:3035");
  }
};

QTEST_APPLESS_MAIN(InputTest)
#include "input_test.moc"
