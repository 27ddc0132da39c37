#include <QTest>

#include "diagram/local_diagram.h"
#include "diagram/mesh_check.h"
#include "support/oracle.h"
#include "support/shape_rows.h"

using namespace kvoronoi;
using namespace kvoronoi::test;

namespace {

void load_distinct(std::vector<Site> sites, LocalDiagram& diagram) {
  std::ranges::sort(sites, precedes, &Site::point);
  const auto coincide = [](const Site& a, const Site& b) { return a.point == b.point; };
  diagram.sites.insert(diagram.sites.end(), sites.begin(), std::unique(sites.begin(), sites.end(), coincide));
}

std::string fault_of(const LocalDiagram& diagram, const Mesh& mesh) {
  return std::string(mesh_fault(mesh, diagram.sites, diagram.order(), diagram.farthest()));
}

}  // namespace

class EdgesTest : public QObject {
  Q_OBJECT

 private slots:
  void every_order_is_the_definition_data() { add_shape_rows(); }
  void every_order_is_the_definition() {
    QFETCH(QString, shape);
    for (const std::size_t count : {0, 1, 2, 3, 4, 5, 6, 7, 9, 13}) {
      const auto sites = make_sites(shape.toStdString(), count, count);
      const int all_orders = static_cast<int>(count) + 1;
      VERIFY_NO(fault_in_edges(compute(sites, edges(all_orders)), sites, all_orders));
      VERIFY_NO(fault_in_edges(compute(sites, edges(kFarthest)), sites, kFarthest));
    }
    const auto sites = make_sites(shape.toStdString(), 32);
    VERIFY_NO(fault_in_edges(compute(sites, edges(3)), sites, 3));
    VERIFY_NO(fault_in_edges(compute(sites, edges(kFarthest)), sites, kFarthest));
  }

  void the_last_order_is_the_farthest_diagram_data() { every_order_is_the_definition_data(); }
  void the_last_order_is_the_farthest_diagram() {
    QFETCH(QString, shape);
    const auto sites = make_sites(shape.toStdString(), 40);
    const Features farthest = compute(sites, edges(kFarthest));
    Options options = edges(static_cast<int>(farthest.front().order));
    options.min_order = options.max_order;
    Features last = compute(sites, options);
    // There, the cell that has site_a is the one that is farthest from site_b.
    for (Feature& edge : last)
      edge = {edge.order, {edge.ids[0], edge.ids[1]}, {edge.points[1], edge.points[0]}, edge.unbounded};
    VERIFY_NO(difference(sorted(last), farthest));
  }

  void the_oracle_notices_a_missing_a_moved_and_a_reversed_edge() {
    const auto sites = make_sites("uniform", 9);
    const Features right = compute(sites, edges(1));
    for (std::size_t i = 0; i < right.size(); ++i) {
      Features missing = right, moved = right, reversed = right;
      missing.erase(missing.begin() + static_cast<std::ptrdiff_t>(i));
      for (Point& p : moved[i].points) p.x = std::nextafter(p.x, 0);
      std::swap(reversed[i].points[0], reversed[i].points[1]);
      for (const Features& wrong : {missing, moved, reversed})
        QVERIFY(!fault_in_edges(wrong, sites, 1).empty());
    }
  }

  void every_mesh_is_consistent_and_of_the_size_that_theory_gives_data() {
    every_order_is_the_definition_data();
  }
  void every_mesh_is_consistent_and_of_the_size_that_theory_gives() {
    QFETCH(QString, shape);
    MeteredMemory memory;
    LocalDiagram diagram(&memory);
    load_distinct(make_sites(shape.toStdString(), 200), diagram);
    const Mesh& mesh = diagram.mesh();
    for (diagram.build_nearest(); diagram.order() < 6; diagram.raise_order()) {
      VERIFY_NO(fault_of(diagram, mesh));
      std::size_t cells = 0, half_edges = 0, unbounded_cells = 0;
      diagram.for_each_cell(std::less(), [&](HalfEdge first, std::span<const SiteIndex> cell) {
        ++cells;
        QCOMPARE(static_cast<int>(cell.size()), diagram.order());
        mesh.around_cell(first, [&](HalfEdge e) {
          ++(mesh.outer(e) == kAtInfinity ? unbounded_cells : half_edges);
          diagram.location(head_of(e));
          QVERIFY(std::ranges::binary_search(cell, mesh.inner(e)) &&
                  !std::ranges::binary_search(cell, mesh.outer(e)));
        });
      });
      // Euler's formula, for vertices of degree three and a ray between any two unbounded cells.
      std::size_t rays = 0;
      for (Vertex v = 0; v < mesh.size(); ++v) {
        rays += static_cast<std::size_t>(!mesh.is_old(v) &&
                                         std::ranges::min(mesh.triangles[v].sites) == kAtInfinity);
      }
      QVERIFY(unbounded_cells >= rays);
      QCOMPARE(half_edges / 2, 3 * (cells - 1) - rays);
    }
    QVERIFY(memory.peak_bytes() <= LocalDiagram::bytes_needed(diagram.site_count(), 6));
    diagram.build_farthest();
    VERIFY_NO(fault_of(diagram, mesh));
  }

  void the_mesh_check_names_each_kind_of_damage() {
    for (const int order : {1, 3, kFarthest}) {
      LocalDiagram diagram(std::pmr::get_default_resource());
      load_distinct(make_sites("parabola", 30), diagram);
      diagram.build(order == kFarthest, order);
      Vertex v = diagram.mesh().first_new;
      while (std::ranges::min(diagram.mesh().triangles[v].sites) == kAtInfinity) ++v;
      const auto fault_after = [&](auto damage) {
        Mesh mesh = diagram.mesh();
        damage(mesh, mesh.triangles[v]);
        return fault_of(diagram, mesh);
      };
      QCOMPARE(fault_after([](Mesh&, auto&) {}), "");
      QCOMPARE(fault_after([](Mesh&, auto& t) { t.sites[0] = 31; }), "sites");
      QCOMPARE(fault_after([](Mesh&, auto& t) { std::swap(t.sites[0], t.sites[1]); }), "orientation");
      QCOMPARE(fault_after([](Mesh& m, auto t) { m.triangles.resize(2 * m.triangles.size(), t); }), "counts");
      QCOMPARE(fault_after([](Mesh&, auto& t) { t.twins[0] = HalfEdge::none; }), "twins");
      QCOMPARE(fault_after([](Mesh&, auto& t) { std::swap(t.twins[0], t.twins[1]); }), "twins");
      QCOMPARE(fault_after(
                   [](Mesh&, auto& t) { std::rotate(t.sites.begin(), t.sites.begin() + 1, t.sites.end()); }),
               "sites of twins");

      // A shear turns no triangle over, but changes which circles hold which sites.
      for (Site& site : std::span(diagram.sites).subspan(1)) site.point.y -= 30 * site.point.x;
      QCOMPARE(fault_of(diagram, diagram.mesh()), "circles");
    }
  }
};

QTEST_APPLESS_MAIN(EdgesTest)
#include "edges_test.moc"
