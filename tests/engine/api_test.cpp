// What both engines promise through the public headers.
#include <QTest>
#include <cmath>

#include "support/features.h"
#include "support/shapes.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

/// The option that validation blames, and its message.
QString refusal(const std::function<void(Options&)>& change) {
  Options options;
  try {
    change(options);
    validate(options);
  } catch (const UsageError& error) {
    return QString::fromStdString(error.option() + ": " + error.what());
  }
  return {};
}

}  // namespace

class ApiTest : public QObject {
  Q_OBJECT

 private slots:
  void options_beyond_their_limits_are_refused() {
    QCOMPARE(refusal([](Options&) {}), "");
    QCOMPARE(refusal([](Options& o) { o.max_order = kMaxOrder; }), "");
    QVERIFY(refusal([](Options& o) { o.max_order = kMaxOrder + 1; }).startsWith("max-order"));
    QVERIFY(refusal([](Options& o) { o.min_order = 2; }).startsWith("min-order"));
    QVERIFY(
        refusal([](Options& o) { o.max_order = 2, o.type = DiagramType::farthest; }).startsWith("max-order"));
    QVERIFY(refusal([](Options& o) { o.max_order = 4, o.workspace = 15; }).endsWith("will do is 16."));
    QVERIFY(refusal([](Options& o) { o.memory = 1 << 20; }).endsWith("will do is 4M."));
    QVERIFY(refusal([](Options& o) { o.memory = kMinMemory, o.workspace = 9; }).startsWith("workspace"));
    QVERIFY(refusal([](Options& o) { o.buffer_percent = NAN; }).startsWith("buffer"));
    QVERIFY(refusal([](Options& o) { o.snap = -1; }).startsWith("snap"));
    QVERIFY(refusal([](Options& o) { o.extent = Box{0, 0, 0, 1}; }).startsWith("extent"));
    QVERIFY(
        refusal([](Options& o) { o.no_clip = true, o.geometry = Geometry::cells; }).startsWith("no-clip"));
    QVERIFY(refusal([](Options& o) {
              o.engine = Engine::scan, o.geometry = Geometry::cells;
            }).startsWith("engine"));
    QVERIFY(refusal([](Options& o) { o.part = parse_part("3/2"); }).startsWith("part"));
    QVERIFY(refusal([](Options& o) {
              o.type = parse_type("closest");
            }).endsWith("nearest, farthest, higher-order."));
  }

  void sizes_are_read_as_people_write_them() {
    QCOMPARE(parse_memory("64M"), std::size_t{64} << 20);
    QCOMPARE(parse_memory("1.5 GiB"), std::size_t{3} << 29);
    QCOMPARE(parse_memory("512kb"), std::size_t{512} << 10);
    QCOMPARE(parse_memory("5000000"), std::size_t{5'000'000});
    for (const char* text : {"", "M", "-1M", "8X", "8MM", "nan", "1e300"})
      QVERIFY_THROWS_EXCEPTION(UsageError, parse_memory(text));
  }

  void coincident_points_are_one_site_and_one_warning_data() {
    QTest::addColumn<Engine>("engine");
    QTest::newRow("tiled") << Engine::tiled;
    QTest::newRow("scan") << Engine::scan;
  }
  void coincident_points_are_one_site_and_one_warning() {
    QFETCH(Engine, engine);
    const std::vector<Site> sites{{{0.0, 1}, 9}, {{-0.0, 1}, 4}, {{2, 1}, 5}, {{2, 1}, 5}, {{0, 1}, 7}};
    Context context;
    QStringList warnings;
    context.on_warning = [&](const std::string& text) { warnings << QString::fromStdString(text); };
    MemorySource source(sites);
    Options options = within(1, {}, engine);
    options.buffer_percent = 50;
    Diagram diagram(source, options, context);
    QVERIFY(diagram.summary().sites == 2 && diagram.summary().duplicates == 3);
    VERIFY_NO(difference(pull(diagram.stream()), {{1, {4, 5}, {{1, 0}, {1, 2}}, true}}));
    QVERIFY(warnings.size() == 1 && warnings[0].startsWith("3 points coincide with another (ids 5, 7, 9)"));
  }

  void orders_beyond_the_sites_are_a_warning_data() { coincident_points_are_one_site_and_one_warning_data(); }
  void orders_beyond_the_sites_are_a_warning() {
    QFETCH(Engine, engine);
    const auto sites = make_sites("uniform", 3);
    Context context;
    std::string warning;
    context.on_warning = [&](const std::string& text) { warning = text; };
    MemorySource source(sites);
    Diagram diagram(source, within(100, edges(5), engine), context);
    QCOMPARE(diagram.summary().max_order, 2);
    QCOMPARE(pull(diagram.stream()).size(), std::size_t{6});
    QVERIFY(warning.find("from 3 on") != std::string::npos);
  }

  void a_coordinate_that_is_not_finite_is_an_error_data() {
    coincident_points_are_one_site_and_one_warning_data();
  }
  void a_coordinate_that_is_not_finite_is_an_error() {
    QFETCH(Engine, engine);
    for (const double bad : {HUGE_VAL, -HUGE_VAL, double{NAN}}) {
      const std::vector<Site> sites{{{0, 0}, 1}, {{1, bad}, 2}};
      QVERIFY_THROWS_EXCEPTION(Error, compute(sites, within(9, {}, engine)));
    }
  }

  void a_run_reports_progress_and_stops_when_cancelled_data() {
    coincident_points_are_one_site_and_one_warning_data();
  }
  void a_run_reports_progress_and_stops_when_cancelled() {
    QFETCH(Engine, engine);
    const auto sites = make_sites("uniform", 3000);
    for (const Stage stage : {Stage::reading, Stage::computing}) {
      Context context;
      double reached = 0;
      context.on_progress = [&](Stage now, double done) {
        if (now != stage) return;
        reached = done;
        if (done > 0.1) context.cancel();
      };
      MemorySource source(sites);
      QVERIFY_THROWS_EXCEPTION(Cancelled, pull(Diagram(source, within(300, {}, engine), context).stream()));
      QVERIFY(0.1 < reached && reached < 1);
      QCOMPARE(context.memory()->bytes_in_use(), std::size_t{0});
    }
  }

  void snapping_merges_near_points_on_round_numbers() {
    const std::vector<Site> near{{{0.301, 0}, 1}, {{0.299, 0.004}, 2}, {{0.702, 0}, 3}};
    const std::vector<Site> round{{{0.3, 0}, 1}, {{0.7, 0}, 3}};
    Options options;
    options.snap = 0.1;
    VERIFY_NO(difference(compute(near, options), compute(round, {})));
  }
};

QTEST_APPLESS_MAIN(ApiTest)
#include "api_test.moc"
