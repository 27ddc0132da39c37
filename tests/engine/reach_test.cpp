// The two boxes by which the tiled engine skips sites, attacked where their sides are rounded. Comparing
// doubles is exact, so these tests need no rationals.
#include <QTest>
#include <random>
#include <set>

#include "engine/tiled/frontier.h"
#include "engine/tiled/store_builder.h"
#include "engine/tiled/window.h"

using namespace kvoronoi;
using namespace kvoronoi::tiled;

namespace {

constexpr std::array kScales{1.0, 1e-300, 1e-307, 1e300, 1.7e308};

SiteStore store_of(std::span<const Site> sites, Context& context) {
  StoreBuilder builder({1 << 20, 1, {}}, context);
  builder.add(sites);
  return std::move(builder).finish();
}

double unit(std::mt19937_64& random) { return static_cast<double>(random() >> 11) * 0x1p-53; }

}  // namespace

class ReachTest : public QObject {
  Q_OBJECT

 private slots:
  // Home is far from a column of sites that is so narrow that all their distances round to the same double.
  void no_unseen_site_is_strictly_inside_the_seen_box() {
    std::mt19937_64 random(1);
    int rounds = 0;
    for (int trial = 0; trial < 100; ++trial) {
      const double scale = kScales[trial % kScales.size()], column = trial % 2 == 0 ? 0 : scale / 2;
      std::vector<Site> sites;
      for (SiteId id = 0; id < 300; ++id) {
        const double x = id < 100 ? -scale : column + scale * 1e-16 * (unit(random) - 0.5);
        sites.push_back({{x, scale * (unit(random) - 0.5) / 4}, id});
      }
      Context context;
      const SiteStore store = store_of(sites, context);
      StoreView view(store, 0, context.memory());
      Frontier frontier(view, context.memory());
      std::pmr::vector<Site> seen;
      view.append_sites(0, seen);
      for (frontier.start(0); !frontier.exhausted(); ++rounds) {
        std::set<SiteId> ids;
        for (const Site& site : seen) QVERIFY(ids.insert(site.id).second);
        const Box box = frontier.seen_box();
        for (const auto& [p, id] : sites)
          QVERIFY(ids.contains(id) || p.x <= box.xmin || p.x >= box.xmax || p.y <= box.ymin ||
                  p.y >= box.ymax);
        frontier.begin_round(1);
        frontier.want_all();
        frontier.take(kMaxLeafSites, seen);
      }
      QCOMPARE(seen.size(), sites.size());
    }
    QVERIFY(rounds > 1000);
  }

  // The reach is tightest when the window is a point, and its nearest site lies straight beside it.
  void the_reach_of_a_window_holds_its_nearest_site() {
    std::mt19937_64 random(2);
    for (int trial = 0; trial < 2000; ++trial) {
      const auto any = [&] {
        return kScales[trial % kScales.size()] * (2 * unit(random) - 1) * std::pow(unit(random), 8);
      };
      const Point site{any(), any()}, window{any(), site.y};
      Context context;
      const SiteStore store = store_of(std::array{Site{site, 1}}, context);
      StoreView view(store, 0, context.memory());
      QVERIFY(reach_of_window(view, {window.x, window.y, window.x, window.y}, 1).contains(site));
    }
  }

  void the_reach_of_a_window_holds_as_many_sites_as_the_order() {
    std::vector<Site> sites(2000);
    for (SiteId id = 0; id < 2000; ++id) sites[id] = {{static_cast<double>(id), 0}, id};
    Context context;
    const SiteStore store = store_of(sites, context);
    StoreView view(store, 0, context.memory());
    const Box reach = reach_of_window(view, {0, 0, 0, 0}, 40);
    QVERIFY(reach.contains(sites[39].point) && !reach.contains(sites.back().point));
  }
};

QTEST_APPLESS_MAIN(ReachTest)
#include "reach_test.moc"
