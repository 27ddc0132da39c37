#include <QTest>

#include "engine/scan/pipeline.h"
#include "support/features.h"
#include "support/shape_rows.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

Options scanning(std::size_t workspace, int max_order) {
  return within(workspace, edges(max_order), Engine::scan);
}

}  // namespace

class ScanTest : public QObject {
  Q_OBJECT

 private slots:
  void scan_gives_the_features_of_tiled_data() { add_shape_rows(); }
  void scan_gives_the_features_of_tiled() {
    QFETCH(QString, shape);
    for (const std::size_t count : {0, 1, 2, 3, 4, 6, 11, 45}) {
      const auto sites = make_sites(shape.toStdString(), count, count);
      for (const int order : {1, kFarthest, 2, 4}) {
        const Features expected = compute(sites, edges(order));
        const auto square = static_cast<std::size_t>(std::max(1, order * order));
        for (const std::size_t capacity : {1, 2, 7, 12, 50}) {
          VERIFY_NO(difference(compute(sites, scanning(capacity * square, order)), expected));
        }
      }
    }
  }

  void the_orders_come_one_after_another() {
    const auto sites = make_sites("uniform", 100);
    Context context;
    MemorySource source(sites);
    Options options = scanning(400, 4);
    options.min_order = 2;
    const Features features = pull(Diagram(source, options, context).stream());
    QVERIFY(std::ranges::is_sorted(features, {}, &Feature::order));
    QVERIFY(features.front().order == 2 && features.back().order == 4);
  }

  void big_cells_and_the_third_phase_are_reached() {
    for (const int order : {1, kFarthest, 3}) {
      const auto sites = make_sites(order == kFarthest ? "parabola" : "hubs", 150);
      const Options options = scanning(1000, order);
      Context context;
      MemorySource source(sites);
      scan::Scanner scanner(source, options, 20, context);
      scanner.for_each_site([](const Site&) {});
      scan::Pipeline pipeline(options.max_order, scanner);
      std::array<int, 3> edges_by_big_cells{};
      while (const scan::HalfEdges* some = pipeline.next()) {
        if (some->order() != options.max_order) continue;
        const scan::BigCells& big = pipeline.big_cells().back();
        QVERIFY(big.size() < 20);
        for (std::size_t i = 0; i < some->size(); ++i) {
          const auto is_big = [&](const Site& site) { return big.contains(some->closer(i), site) ? 1 : 0; };
          ++edges_by_big_cells[is_big((*some)[i].inner) + is_big((*some)[i].outer)];
        }
      }
      for (const int count : edges_by_big_cells) QVERIFY(count > 0);
    }
  }

  void the_workspace_does_not_grow_with_the_sites() {
    for (const auto& [shape, order] : {std::pair{"uniform", 1}, {"wheel", kFarthest}, {"wheel", 2}}) {
      const Options options = scanning(order == 2 ? 160 : 40, order);
      // How many cells are big is chance, so the mark is the highest peak of a few small inputs.
      std::size_t few = 0;
      for (std::size_t count = 100; count < 120; count += 2) {
        few = std::max(few, cost_of(make_sites(shape, count), options).peak_bytes);
      }
      const std::size_t many = cost_of(make_sites(shape, 1200), options).peak_bytes;
      QVERIFY2(many <= few + few / 10, shape);
      QVERIFY2(many <= budget(options).engine_bytes, std::to_string(many).c_str());
    }
  }

  void one_walk_takes_the_same_few_bytes_for_any_number_of_sites() {
    for (const int order : {1, kFarthest}) {
      const std::size_t bytes = cost_of(make_sites("uniform", 50), scanning(1, order)).peak_bytes;
      QCOMPARE(cost_of(make_sites("uniform", 500), scanning(1, order)).peak_bytes, bytes);
      QVERIFY(bytes < 2048);
    }
  }

  void passes_fall_as_the_workspace_grows_and_are_foretold() {
    const auto sites = make_sites("uniform", 1600);
    for (const int order : {1, 2}) {
      std::uint64_t before = 0;
      for (const std::size_t workspace : {100, 200, 400}) {
        Context context;
        double foretold = 0;
        context.on_note = [&](const std::string& note) {
          foretold = QString::fromStdString(note).section(' ', 2, 2).toDouble();
        };
        MemorySource source(sites);
        Diagram diagram(source, scanning(workspace * static_cast<std::size_t>(order), order), context);
        pull(diagram.stream());
        const std::uint64_t passes = diagram.input_passes();
        QVERIFY2(std::abs(foretold / static_cast<double>(passes) - 1) < 0.2,
                 qPrintable(QString("%1 for %2").arg(foretold).arg(passes)));
        if (before > 0) QVERIFY(passes * 18 < before * 10 && before * 10 < passes * 22);
        before = passes;
      }
    }
  }

  void a_source_that_changes_is_an_error() {
    const auto changes = {+[](Site& site) { site.point.x += 1; }, +[](Site& site) { site.id = 999; }};
    for (const auto change : changes) {
      auto sites = make_sites("uniform", 100);
      Context context;
      MemorySource source(sites);
      Diagram diagram(source, scanning(20, 1), context);
      Stream stream = diagram.stream();
      QVERIFY(stream.next() != nullptr);
      change(sites[50]);
      try {
        pull(std::move(stream));
        QFAIL("The change went unnoticed.");
      } catch (const Error& error) {
        QVERIFY(QString(error.what()).contains("input changed"));
      }
    }
  }
};

QTEST_APPLESS_MAIN(ScanTest)
#include "scan_test.moc"
