// However a run ends, what was there before is not lost.
#include <QDirIterator>
#include <QTest>
#include <array>
#include <csignal>

#include "support/command.h"

using namespace kvoronoi::test;

namespace {

/// Makes a run on many.csv last far longer than any test waits.
const QString kEndless = " -K 20 --memory 16M --threads 1";

/// Starts an endless run, and returns once it has written a good deal.
bool start_writing(const Folder& folder, QProcess& process, const QString& arguments) {
  folder.start(process, command(), "many.csv " + arguments + kEndless);
  while (!process.waitForFinished(5)) {
    QDirIterator files(folder.path(""), QDir::AllEntries | QDir::Hidden | QDir::NoDotAndDotDot,
                       QDirIterator::Subdirectories);
    while (files.hasNext()) {
      const bool is_new = files.next().contains(QRegularExpression(R"(\.kvoronoi-tmp-|-wal$)"));
      if (is_new && files.fileInfo().size() > 1'000'000) return true;
    }
  }
  return false;
}

QStringList visible(const QStringList& snapshot) { return snapshot.filter(QRegularExpression("^[^.]")); }

QByteArray vrt(const QByteArray& layers) { return "<OGRVRTDataSource>" + layers + "</OGRVRTDataSource>"; }
QByteArray vrt_layer(const QByteArray& source, const QByteArray& choice) {
  return R"(<OGRVRTLayer name="v"><SrcDataSource relativeToVRT="1">)" + source + "</SrcDataSource>" + choice +
         "</OGRVRTLayer>";
}

struct PointFolder : Folder {
  PointFolder() {
    write_points("few.csv", 10);
    write_points("many.csv", 20000);
  }
};

}  // namespace

class SafetyTest : public QObject {
  Q_OBJECT

  /// Runs the command, which must fail with this status and message and change nothing.
  static void expect_refusal(const Folder& folder, const QString& arguments, int status,
                             const QString& message) {
    const QStringList before = folder.snapshot();
    const Outcome outcome = folder.run(arguments);
    QVERIFY2(outcome.status == status && outcome.err.contains(message),
             qPrintable(arguments + ": " + outcome.err));
    QCOMPARE(folder.snapshot(), before);
  }

  static void add_ways_to_replace() {
    QTest::addColumn<QString>("output");
    QTest::addColumn<QString>("mode");
    QTest::newRow("GeoPackage") << "o.gpkg"
                                << " --overwrite";
    QTest::newRow("GeoPackage layers") << "o.gpkg"
                                       << " --update --overwrite";
    QTest::newRow("Shapefile") << "o.shp"
                               << " --overwrite";
  }

 private slots:
  void stopped_run_leaves_the_old_output_data() { add_ways_to_replace(); }
  void stopped_run_leaves_the_old_output() {
    QFETCH(QString, output);
    QFETCH(QString, mode);
    const PointFolder folder;
    QCOMPARE(folder.run("few.csv " + output).status, 0);
    const QStringList before = folder.snapshot();
    for (const int signal : {SIGKILL, SIGINT}) {
      // The second round starts with what the first has left, so it must not take that for its own progress.
      if (signal == SIGINT) QCOMPARE(folder.run("missing.csv other.gpkg").status, 1);
      QCOMPARE(folder.snapshot(), before);
      QProcess process;
      QVERIFY(start_writing(folder, process, output + mode));
      kill(static_cast<pid_t>(process.processId()), signal);
      QCOMPARE(Folder::finish(process).status, -signal);
      // SQLite's next connection discards the log of a killed run.
      if (signal == SIGKILL && mode.contains("--update")) QCOMPARE(folder.layers(output).size(), 1U);
      QCOMPARE(signal == SIGKILL ? visible(folder.snapshot()) : folder.snapshot(), before);
    }
  }

  void full_disk_is_an_error_and_leaves_the_old_output_data() {
    add_ways_to_replace();
    for (const char* output :
         {"o.fgb", "o.geojson", "o.geojsonl", "o.csv", "o.gml", "o.sqlite", "o.gdb", "o.xlsx"}) {
      QTest::newRow(output) << output << " --overwrite";
    }
  }
  void full_disk_is_an_error_and_leaves_the_old_output() {
    QFETCH(QString, output);
    QFETCH(QString, mode);
    const Folder folder;
    folder.write_points("p.csv", 600);
    const QString arguments = "p.csv " + output + " --a_srs EPSG:3035 --memory 1G" + mode;
    QCOMPARE(folder.run(arguments).status, 0);
    const QStringList before = folder.snapshot();
    qint64 largest = 0;
    for (const QString& line : before)
      largest = std::max(largest, QFileInfo(folder.path(line.section(' ', 0, 0))).size());

    // Losing only the last bytes is what drivers are most apt to miss.
    for (const qint64 room : {largest / 2, largest - 100}) {
      const Outcome outcome = folder.run_program(
          "prlimit", "--fsize=" + QString::number(room) + " \"" + command() + "\" " + arguments);
      QVERIFY2(outcome.status == 1 && outcome.err.contains("Make room"), qPrintable(outcome.err));
      QCOMPARE(folder.snapshot(), before);
    }
  }

  void full_scratch_disk_is_an_error_and_leaves_the_old_output() {
    const PointFolder folder;
    QCOMPARE(folder.run("few.csv o.fgb").status, 0);
    const QStringList before = folder.snapshot();
    const Outcome outcome = folder.run_program(
        "prlimit", "--fsize=100000 \"" + command() + "\" many.csv o.fgb --overwrite -s 1000 --scratch .");
    QVERIFY2(outcome.status == 1 && outcome.err.contains("another scratch folder"), qPrintable(outcome.err));
    QCOMPARE(folder.snapshot(), before);
  }

  void existing_output_is_refused_before_the_input_is_opened() {
    const Folder folder;
    folder.write("o.gpkg", "precious");
    folder.write("table.dbf", "precious");
    folder.write("folder.shp/notes.txt", "precious");
    expect_refusal(folder, "missing.csv o.gpkg", 1, "o.gpkg exists. Replace it with --overwrite");
    expect_refusal(folder, "missing.csv table.shp", 1, "table.dbf exists");
    expect_refusal(folder, "missing.csv folder.shp --overwrite", 1, "is a folder");
    expect_refusal(folder, "missing.csv nowhere/o.gpkg", 1, "Make its folder first");
    expect_refusal(folder, "missing.csv new.gpkg --stats nowhere/s.json", 1, "Cannot write the statistics");
    folder.write_points("p.csv", 3);
    expect_refusal(folder, "p.csv new.gpkg --site-cache nowhere/sites", 1,
                   "Cannot write the site cache nowhere/sites");
  }

  void overwriting_removes_the_old_companions_and_keeps_links_and_permissions() {
    const PointFolder folder;
    QCOMPARE(folder.run("few.csv o.shp --a_srs EPSG:3035 --lco SPATIAL_INDEX=YES").status, 0);
    QVERIFY(QFile::exists(folder.path("o.qix")));
    QVERIFY(QFile::link("o.shp", folder.path("link.shp")));
    QVERIFY(QFile::setPermissions(folder.path("o.shp"), QFile::ReadOwner | QFile::WriteOwner));
    QCOMPARE(folder.run("few.csv link.shp --overwrite --geometry cells").status, 0);
    QCOMPARE(folder.run("few.csv o.shz --overwrite").status, 0);
    QCOMPARE(QDir(folder.path("")).entryList({"o.*"}).join(' '), "o.cpg o.dbf o.shp o.shx o.shz");
    QCOMPARE(folder.layers("o.shp").at(0).geometry, "Polygon");
    QVERIFY(QFileInfo(folder.path("link.shp")).isSymLink());
    QVERIFY(!QFile::permissions(folder.path("o.shp")).testFlag(QFile::ReadOther));
  }

  void overwriting_removes_companions_in_capitals() {
    const PointFolder folder;
    for (const QString name : {"O.SHP", "O.SHX", "O.DBF", "O.PRJ"}) folder.write(name, "old");
    QCOMPARE(folder.run("few.csv O.SHP --overwrite").status, 0);
    QCOMPARE(QDir(folder.path("")).entryList({"O.*"}).join(' '), "O.cpg O.dbf O.shp O.shx");
  }

  void a_link_to_nothing_is_followed_and_a_folder_does_not_get_the_mode_of_a_file() {
    const PointFolder folder;
    QVERIFY(QFile::link("real.gpkg", folder.path("link.gpkg")) &&
            QFile::link("real.sites", folder.path("link.sites")));
    QCOMPARE(folder.run("few.csv link.gpkg --site-cache link.sites").status, 0);
    for (const QString ending : {".gpkg", ".sites"}) {
      QVERIFY(QFileInfo(folder.path("link" + ending)).isSymLink());
      QCOMPARE(QFile::permissions(folder.path("real" + ending)), QFile::permissions(folder.path("few.csv")));
    }
    folder.write("tables", "old");
    QCOMPARE(folder.run("few.csv tables -f CSV --overwrite").status, 0);
    QVERIFY(QFile::permissions(folder.path("tables")).testFlag(QFile::ExeOwner));
  }

  void files_that_a_killed_commit_moved_away_are_put_back() {
    const PointFolder folder;
    QCOMPARE(folder.run("few.csv o.shp").status, 0);
    const QStringList before = folder.snapshot();
    folder.write(".kvoronoi-tmp-o-shp/new/o.shp", "the last file to arrive");
    QVERIFY(QDir(folder.path("")).mkdir(".kvoronoi-tmp-o-shp/old"));
    for (const QString name : {"o.shp", "o.dbf"}) {
      QVERIFY(QFile::rename(folder.path(name), folder.path(".kvoronoi-tmp-o-shp/old/" + name)));
    }
    folder.write("o.dbf", "a new file that has arrived");
    QVERIFY(folder.run("few.csv o.shp").err.contains("exists"));
    QCOMPARE(folder.snapshot(), before);
  }

  void running_job_keeps_its_output_to_itself() {
    const PointFolder folder;
    QProcess first;
    QVERIFY(start_writing(folder, first, "o.gpkg"));
    kill(static_cast<pid_t>(first.processId()), SIGSTOP);
    const Outcome same = folder.run("few.csv o.gpkg --overwrite");
    const Outcome other = folder.run("few.csv other.gpkg");
    QVERIFY(QFile::exists(folder.path(".kvoronoi-tmp-o-gpkg/new/o.gpkg")));
    first.terminate();
    kill(static_cast<pid_t>(first.processId()), SIGCONT);
    QCOMPARE(Folder::finish(first).status, -SIGTERM);
    QVERIFY2(same.status == 1 && same.err.contains("Another run is writing"), qPrintable(same.err));
    QCOMPARE(other.status, 0);
    QCOMPARE(folder.snapshot().size(), 3);
  }

  void outputs_with_similar_names_are_written_at_once() {
    const PointFolder folder;
    const QString stem(245, 'a');
    for (const auto& [one, other] :
         {std::pair<QString, QString>{"a.b.gpkg", "a-b.gpkg"}, {stem + "1.fgb", stem + "2.fgb"}}) {
      QProcess first;
      QVERIFY(start_writing(folder, first, one));
      const Outcome second = folder.run("few.csv " + other);
      first.terminate();
      QCOMPARE(Folder::finish(first).status, -SIGTERM);
      QVERIFY2(second.status == 0, qPrintable(second.err));
    }
  }

  void no_name_for_the_input_or_the_mask_lets_it_be_replaced() {
    const PointFolder folder;
    for (const QString copy : {"p.gpkg", "p.shp", "p.shp.zip", "p.geojson", "UP.shp"}) {
      QCOMPARE(folder.run_program("ogr2ogr", copy + " few.csv -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y")
                   .status,
               0);
    }
    for (const QString ending : {"shp", "shx", "dbf"})
      QVERIFY(QFile::rename(folder.path("UP." + ending), folder.path("UP." + ending.toUpper())));
    QVERIFY(QDir(folder.path("")).mkdir("maps"));
    for (const QString mask : {"m.fgb", "m.gpkg", "maps/m.shp"})
      QCOMPARE(folder.run("few.csv --geometry cells " + mask).status, 0);
    QVERIFY(QFile::link("p.gpkg", folder.path("link.gpkg")));
    folder.write("p.vrt", vrt(vrt_layer("p.gpkg", "<SrcLayer>few</SrcLayer>")));
    folder.write("sql.vrt", vrt(vrt_layer("p.gpkg", "<SrcSQL>SELECT * FROM few</SrcSQL>")));
    folder.write("maps/deep.vrt",
                 vrt(R"(<OGRVRTUnionLayer name="all">)" + vrt_layer("../p.vrt", "") + "</OGRVRTUnionLayer>"));
    folder.write("m.vrt", vrt(vrt_layer("m.gpkg", "<SrcLayer>cells_1</SrcLayer>")));

    for (const QString arguments :
         {"few.csv ./few.csv", "p.gpkg link.gpkg", "p.shp p.dbf", "UP.SHP UP.shp", "CSV:few.csv few.csv",
          "GPKG:p.gpkg:few p.gpkg", "GeoJSON:p.geojson p.geojson", "/vsizip/p.shp.zip p.shp.zip",
          "/vsizip/{p.shp.zip}/p.shp p.shp.zip", "p.vrt p.gpkg", "maps/deep.vrt p.gpkg",
          "p.shp -f null --stats p.dbf", "CSV:few.csv o.fgb --stats few.csv"}) {
      expect_refusal(folder, arguments + " --overwrite", 2, "belongs to the input");
    }
    for (const QString arguments :
         {"m.fgb --clip m.fgb", "m.gpkg --clip m.vrt", "m.gpkg --clip GPKG:m.gpkg:cells_1",
          "maps/m.shp --clip maps", "o.fgb --clip maps/m.shp --stats maps/m.shx"}) {
      expect_refusal(folder, "few.csv --overwrite " + arguments, 2, "belongs to the mask");
    }
    for (const QString input : {"p.gpkg", "GPKG:p.gpkg:few", "p.vrt", "sql.vrt", "maps/deep.vrt"})
      expect_refusal(folder, input + " p.gpkg --update --overwrite --nln FEW", 2, "which is the input");
    for (const QString mask : {"m.gpkg", "m.vrt"})
      expect_refusal(folder, "few.csv m.gpkg --update --overwrite --geometry cells --clip " + mask, 2,
                     "which is the mask");
    expect_refusal(folder, "few.csv o.shp --stats o.dbf", 2, "belongs to the output");
    expect_refusal(folder, "few.csv o.shp --stats sites --site-cache sites", 2, "belongs to the site cache");

    // What only lies beside them may be replaced.
    for (const QString arguments :
         {"p.vrt p.gpkg --update", "few.csv maps/o.shp --clip maps --clip-layer m"}) {
      for (int run = 0; run < 2; ++run) QCOMPARE(folder.run(arguments + " --overwrite").err, "");
    }
  }

  void a_shapefile_does_not_lend_its_crs_to_the_table_beside_it() {
    const Folder folder;
    folder.write("wells.csv", "x,y\n8,47\n9,48\n");
    expect_refusal(folder, "wells.csv wells.shp --a_srs EPSG:4326 --t_srs EPSG:3035", 2,
                   "wells.prj would be taken");
    QCOMPARE(folder.run("wells.csv wells.shp --a_srs EPSG:4326").status, 0);
  }

  void update_does_not_rewrite_the_workbook_of_another_program() {
    const PointFolder folder;
    for (const auto& [book, part, xml] :
         {std::array<QString, 3>{"b.xlsx", "docProps/app.xml",
                                 "<Properties><Application>Calc</Application></Properties>"},
          {"b.ods", "meta.xml", "<office:document-meta><office:meta/></office:document-meta>"}}) {
      QCOMPARE(folder.run("few.csv " + book).status, 0);
      QCOMPARE(folder.run("few.csv --update --geometry cells " + book).status, 0);
      QCOMPARE(std::ssize(folder.layers(book)), 2);

      folder.write("unzipped/" + part, xml.toUtf8());
      const QString zip = "-E chdir unzipped cmake -E tar cf ../" + book + " --format=zip " + part;
      QCOMPARE(folder.run_program("cmake", zip).status, 0);
      expect_refusal(folder, "few.csv --update --type farthest " + book, 2, "would lose its formulas");
    }
  }

  void update_adds_layers_and_replaces_them_only_when_told() {
    const PointFolder folder;
    QCOMPARE(
        folder.run_program("ogr2ogr", "p.gpkg few.csv -oo X_POSSIBLE_NAMES=x -oo Y_POSSIBLE_NAMES=y").status,
        0);
    const QStringList points = folder.layers("p.gpkg").at(0).contents();
    QCOMPARE(folder.run("p.gpkg p.gpkg --update --geometry cells").status, 0);
    expect_refusal(folder, "p.gpkg p.gpkg --update --geometry cells", 1, "a layer cells_1 in p.gpkg already");
    QCOMPARE(folder.run("p.gpkg p.gpkg --update --overwrite --geometry cells --where \"fid < 4\"").status, 0);
    const std::vector<Layer> layers = folder.layers("p.gpkg");
    QCOMPARE(std::ssize(layers), 2);
    QCOMPARE(layers[0].contents(), points);
    QCOMPARE(std::ssize(layers[1].features), 3);

    QCOMPARE(folder.run("few.csv o.fgb --update").status, 0);
    expect_refusal(folder, "few.csv o.fgb --update", 2, "holds one layer");
    folder.write("junk.gpkg", "precious");
    expect_refusal(folder, "few.csv junk.gpkg --update", 1, "does not open for editing");
  }
};

QTEST_GUILESS_MAIN(SafetyTest)
#include "safety_test.moc"
