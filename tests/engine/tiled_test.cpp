#include <QDir>
#include <QTemporaryDir>
#include <QTest>
#include <fstream>
#include <map>
#include <set>

#include "engine/tiled/shortlist.h"
#include "engine/tiled/store_builder.h"
#include "support/features.h"
#include "support/shape_rows.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

std::map<std::int64_t, Feature> by_serial(Diagram& diagram, const Selection& selection) {
  const Features features = pull(diagram.stream(selection));
  std::map<std::int64_t, Feature> result;
  auto feature = features.begin();
  Stream stream = diagram.stream(selection);
  while (const Batch* batch = stream.next()) {
    for (std::size_t i = 0; i < batch->size(); ++i)
      result.emplace(batch->first_serial + static_cast<std::int64_t>(i), *feature++);
  }
  return result;
}

Options cached(const QTemporaryDir& folder, const char* key) {
  Options options = within(64, edges(2));
  options.site_cache = {folder.filePath("sites").toStdString(), key};
  return options;
}

}  // namespace

class TiledTest : public QObject {
  Q_OBJECT

 private slots:
  // The least workspace has local diagrams of under 200 sites, so these hubs, fans and hulls are big.
  void the_workspace_changes_no_feature_data() { add_shape_rows(); }
  void the_workspace_changes_no_feature() {
    QFETCH(QString, shape);
    const bool slow = shape == "tiny" || shape == "huge";
    const auto sites = make_sites(shape.toStdString(), slow ? 250 : 600);
    for (const int order : {1, 3, kFarthest}) {
      for (const Options& options : {edges(order), cells(order)}) {
        const Features expected = compute(sites, options);
        for (const std::size_t workspace : {std::max(1, order * order), 900}) {
          VERIFY_NO(difference(compute(sites, within(workspace, options)), expected));
        }
      }
    }
  }

  // When a tile ends at the gap, all that it sees at first is on one line, and so is the site that it lacks.
  void a_gap_in_a_line_of_sites_hides_no_neighbour() {
    for (SiteId gap = 280; gap < 320; ++gap) {
      std::vector<Site> sites{{{1e7, 1e6}, 0}};
      for (SiteId id = 1; id < 600; ++id)
        sites.push_back({{static_cast<double>(id < gap ? id : id + 9000), 0}, id});
      VERIFY_NO(difference(compute(sites, within(1, edges(1))), compute(sites, edges(1))));
    }
  }

  void disks_that_nearly_run_through_all_sites_change_no_feature() {
    const auto sites = make_sites("wheel", 30'000);
    VERIFY_NO(difference(compute(sites, within(30'000, edges(2))), compute(sites, edges(2))));
  }

  // Large enough for the search to give up, and for two levels of divisions.
  void shortlists_change_no_feature_data() {
    QTest::addColumn<QString>("shape");
    for (const char* shape : {"circle", "slant", "wheel", "transects", "fence", "comb", "hubs"})
      QTest::newRow(shape) << shape;
  }
  void shortlists_change_no_feature() {
    QFETCH(QString, shape);
    const auto sites = make_sites(shape.toStdString(), 12'000);
    for (Options options : {cells(1), edges(2), edges(kFarthest)}) {
      options.threads = 1;
      const Features expected = compute(sites, options);
      options.threads = 2;
      VERIFY_NO(difference(compute(sites, within(6000, options)), expected));
    }
  }

  void a_shortlist_has_all_neighbours_and_few_others_data() { shortlists_change_no_feature_data(); }
  void a_shortlist_has_all_neighbours_and_few_others() {
    QFETCH(QString, shape);
    const auto sites = make_sites(shape.toStdString(), 20'000);
    Context context;
    tiled::StoreBuilder builder({1 << 24, 1, {}}, context);
    builder.add(sites);
    const tiled::SiteStore store = std::move(builder).finish();
    tiled::StoreView view(store, 0, context.memory());
    const Options options = within(8000, edges(1));
    const tiled::Plan plan = tiled::make_plan(options, sites.size(), 0, context);
    const Request request{1, 1, {{}, {}, Geometry::edges, false, sites.size()}, {}, {}};
    tiled::Shortlists shortlists(request, plan, context.memory());

    std::multimap<SiteId, SiteId> neighbours;
    for (const Feature& edge : compute(sites, edges(1)))
      neighbours.insert({{edge.ids[0], edge.ids[1]}, {edge.ids[1], edge.ids[0]}});
    std::size_t listed = 0, hubs = 0;
    view.for_each_tile(view.root(), plan.listed_ranks, [&](tiled::NodeIndex tile, const KdNode&) {
      const auto lists = shortlists.down_to(
          tile, view, [] {}, [] {});
      std::set<SiteId> ids;
      lists.back().for_each(view,
                            [&](const Site& site, std::uint64_t) { return ids.insert(site.id).second; });
      listed += ids.size();
      view.for_each_site(tile, [&](std::uint64_t rank, const Site& site) {
        if (std::ranges::any_of(lists,
                                [&](const auto& list) { return std::ranges::count(list.hubs, rank) > 0; })) {
          ++hubs;
          return;
        }
        for (auto [other, end] = neighbours.equal_range(site.id); other != end; ++other)
          QVERIFY(ids.contains(other->second));
      });
    });
    QVERIFY2(listed < 5 * sites.size() && hubs < 100, qPrintable(QString("%1, %2").arg(listed).arg(hubs)));
  }

  void the_cell_of_a_hub_takes_little_more_than_its_polygon() {
    constexpr std::size_t kSpokes = 200'000;
    Options options = cells(1);
    options.memory = kMinMemory;
    const std::size_t peak = cost_of(make_sites("wheel", kSpokes), options).peak_bytes;
    QVERIFY2(peak <= budget(options).engine_bytes + kSpokes * sizeof(Point), std::to_string(peak).c_str());
  }

  void neither_threads_nor_the_order_of_the_input_change_a_feature() {
    for (const char* shape : {"towns", "lattice", "roads"}) {
      auto sites = make_sites(shape, 20'000);
      Options options = within(20'000, edges(2));
      options.threads = 1;
      const Features expected = compute(sites, options);
      std::ranges::sort(sites, std::less(), &Site::point);
      options.threads = 5;
      VERIFY_NO(difference(compute(sites, options), expected));
    }
  }

  // The first points choose the cuts between the piles.
  void first_points_that_are_unlike_the_rest_change_no_feature() {
    for (const char* shape : {"uniform", "line", "comb"}) {
      auto sites = make_sites(shape, 60'000);
      const Features expected = compute(sites, edges(1));
      std::ranges::sort(sites, std::greater(), &Site::point);
      VERIFY_NO(difference(compute(sites, within(10'000, edges(1))), expected));
      sites.insert(sites.begin(), 21'000, Site{sites[30'000].point, 70'000});
      VERIFY_NO(difference(compute(sites, within(10'000, edges(1))), expected));
    }
  }

  void the_same_options_give_the_same_sequence() {
    const auto sites = make_sites("towns", 20'000);
    Options options = within(20'000, edges(1));
    options.threads = 3;
    const auto run = [&] {
      Context context;
      MemorySource source(sites);
      return pull(Diagram(source, options, context).stream());
    };
    VERIFY_NO(difference(run(), run()));
  }

  void more_copies_of_a_point_than_fit_in_memory_are_one_site() {
    auto sites = make_sites("uniform", 300);
    const Features expected = compute(sites, edges(1));
    for (SiteId id = 1000; id < 3000; ++id)
      sites.insert(sites.begin(), {sites[sites.size() - 1 - id % 2].point, id});
    VERIFY_NO(difference(compute(sites, within(1, edges(1))), expected));
  }

  void the_peak_stays_within_the_budget_data() {
    QTest::addColumn<QString>("shape");
    QTest::addColumn<int>("order");
    QTest::addColumn<int>("count");
    for (const char* shape : kMapShapes) QTest::newRow(shape) << shape << 1 << 150'000;
    QTest::newRow("towns, order 5") << "towns" << 5 << 40'000;
    QTest::newRow("wheel, order 2") << "wheel" << 2 << 20'000;
    QTest::newRow("wheel, farthest") << "wheel" << kFarthest << 30'000;
    QTest::newRow("uniform, farthest") << "uniform" << kFarthest << 150'000;
  }
  void the_peak_stays_within_the_budget() {
    QFETCH(QString, shape);
    QFETCH(int, order);
    QFETCH(int, count);
    Options options = edges(order);
    options.memory = kMinMemory;
    options.threads = 4;
    const Cost cost = cost_of(make_sites(shape.toStdString(), static_cast<std::size_t>(count)), options);
    QVERIFY2(cost.peak_bytes <= budget(options).engine_bytes, std::to_string(cost.peak_bytes).c_str());
    QCOMPARE(cost.passes, 1U);
  }

  void too_little_memory_for_an_order_is_refused_with_a_size_that_will_do() {
    const auto sites = make_sites("uniform", 1500);
    Options options = edges(40);
    options.min_order = 40;
    options.memory = kMinMemory;
    try {
      cost_of(sites, options);
      QFAIL("It was accepted.");
    } catch (const UsageError& error) {
      options.memory = parse_memory(QString(error.what()).section(' ', -3, -3).toStdString());
    }
    QVERIFY(cost_of(sites, options).peak_bytes <= budget(options).engine_bytes);
  }

  void parts_are_even_and_make_the_whole_whatever_their_workspaces() {
    for (const Options& whole : {edges(2), cells(2), edges(kFarthest)}) {
      for (const auto& [shape, count] :
           {std::pair{"towns", 12'000}, {"grid", 2000}, {"wheel", 500}, {"uniform", 2}}) {
        auto sites = make_sites(shape, static_cast<std::size_t>(count));
        const Features expected = compute(sites, whole);
        Features all;
        for (int index = 1; index <= 5; ++index) {
          Options options = within(std::size_t{300} << index, whole);
          options.part = {index, 5};
          std::ranges::reverse(sites);
          const Features part = compute(sites, options);
          if (count >= 2000 && !whole.farthest()) QVERIFY(part.size() > expected.size() / 6);
          all.insert(all.end(), part.begin(), part.end());
        }
        VERIFY_NO(difference(sorted(all), expected));
      }
    }
  }

  void a_window_skips_tiles_and_keeps_the_serial_numbers_data() {
    QTest::addColumn<int>("workers");
    QTest::newRow("one worker") << 1;
    QTest::newRow("two workers") << 2;
  }
  void a_window_skips_tiles_and_keeps_the_serial_numbers() {
    QFETCH(int, workers);
    const auto sites = make_sites("uniform", 20'000);
    Context context;
    MemorySource source(sites);
    Options options = within(workers == 1 ? 2000 : 24'000, cells(2));
    options.threads = workers;
    QCOMPARE(tiled::make_plan(options, sites.size(), 640'000, context).workers, workers);
    Diagram diagram(source, options, context);
    const Box window{420'000, 5'230'000, 425'000, 5'232'000};
    const auto all = by_serial(diagram, {2, {}}), some = by_serial(diagram, {2, window});
    QCOMPARE(all.size(), pull(diagram.stream({2, {}})).size());
    QVERIFY(!some.empty() && some.size() < all.size() / 4);
    for (const auto& [serial, cell] : all) {
      Box box;
      for (const Point p : cell.points) box.include(p);
      QVERIFY(some.contains(serial) ? some.at(serial) == cell : !box.intersects(window));
    }
  }

  void a_cache_serves_until_it_is_stale_or_damaged() {
    const QTemporaryDir folder;
    const auto sites = make_sites("roads", 1000);
    const Features expected = compute(sites, edges(2));
    QCOMPARE(cost_of(sites, cached(folder, "old")).passes, 1U);
    QCOMPARE(cost_of(sites, cached(folder, "new")).passes, 1U);
    Options options = cached(folder, "new");
    QCOMPARE(cost_of(sites, options).passes, 0U);
    VERIFY_NO(difference(compute({}, options), expected));

    const std::filesystem::path file = options.site_cache->file;
    for (const std::uintmax_t place :
         {std::uintmax_t{17}, std::uintmax_t{24}, std::uintmax_t{41}, std::filesystem::file_size(file) - 9}) {
      std::fstream(file, std::ios::in | std::ios::out).seekp(static_cast<std::streamoff>(place)).put('\xa5');
      QCOMPARE(cost_of(sites, options).passes, 1U);
      std::filesystem::resize_file(file, place);
      VERIFY_NO(difference(compute(sites, options), expected));
    }
    options.snap = 1;
    QCOMPARE(cost_of(sites, options).passes, 1U);
    QCOMPARE(QDir(folder.path()).entryList(QDir::Files | QDir::Hidden), QStringList{"sites"});
  }

  void a_file_that_is_no_cache_is_left_alone() {
    const QTemporaryDir folder;
    const Options options = cached(folder, "key");
    std::ofstream(options.site_cache->file) << "x,y";
    QVERIFY_THROWS_EXCEPTION(Error, compute(make_sites("uniform", 9), options));
    QCOMPARE(std::filesystem::file_size(options.site_cache->file), 3U);
  }

  void scratch_is_needed_only_beyond_the_workspace_and_has_no_name() {
    const QTemporaryDir folder;
    const auto sites = make_sites("uniform", 5000);
    Options options = within(5000, edges(1));
    options.scratch = folder.filePath("missing").toStdString();
    QVERIFY(!compute(sites, options).empty());
    options.workspace = 100;
    QVERIFY_THROWS_EXCEPTION(Error, compute(sites, options));

    options.scratch = folder.path().toStdString();
    Context context;
    MemorySource source(sites);
    const Diagram diagram(source, options, context);
    QVERIFY(std::filesystem::is_empty(options.scratch));
  }
};

QTEST_APPLESS_MAIN(TiledTest)
#include "tiled_test.moc"
