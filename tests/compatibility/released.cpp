// A program that was written against release d2ca40b, and uses all of its public names. Add to it at a
// release, and change nothing: if it stops building or working, a promise is broken.
//
// Usage: released POINTS SITE_CACHE OUTPUT. It adds the layer `cells_1`, and prints how often it read the
// points.
#include <ogr_feature.h>

#include <iostream>

#include "kvoronoi/diagram.h"
#include "kvoronoi/ogr/degrees.h"
#include "kvoronoi/ogr/option_table.h"
#include "kvoronoi/record_store.h"

using namespace kvoronoi;

namespace {

#define CHECK(condition) ((condition) ? void() : throw Error("Not true: " #condition))

constexpr Site kSites[] = {{{0, 0}, 1}, {{4, 0}, 2}, {{2, 3}, 3}, {{2, 3}, 4}};

class OwnLayer final : public ogr::PointLayer {
 public:
  void rewind() override { source_.rewind(); }
  std::size_t read(std::span<Site> buffer) override { return source_.read(buffer); }
  std::optional<std::uint64_t> size_hint() override { return source_.size_hint(); }
  const OGRSpatialReference* crs() const override { return nullptr; }
  const OGRFeatureDefn& fields() const override { return *record_.GetDefnRef(); }
  void keep_fields(const std::vector<int>& /*indices*/) override {}
  bool load_records() override { return false; }
  const OGRFeature& record(SiteId /*id*/) override { return record_; }
  std::uint64_t skipped() const override { return 0; }
  std::string name() const override { return "own"; }
  std::vector<std::filesystem::path> files() const override { return {}; }
  std::string fingerprint() const override { return {}; }

 private:
  MemorySource source_{kSites};
  OGRFeature record_{new OGRFeatureDefn()};
};

void use_values() {
  Box box;
  CHECK(box.empty());
  box.include(Point{.x = 1, .y = 2});
  box.include(Box{.xmin = 0, .ymin = 0, .xmax = 1, .ymax = 1});
  CHECK((box == Box{0, 0, 1, 2} && box.contains({1, 1}) && box.intersects(box) && Point{0, 1} < Point{1, 0}));
  CHECK(parse_type("nearest") == DiagramType::nearest && parse_type("farthest") == DiagramType::farthest);
  CHECK(parse_geometry("cells") == Geometry::cells && parse_engine("scan") == Engine::scan);
  CHECK(parse_memory(format_memory(kMinMemory)) == kMinMemory && parse_part("2/8").index == 2);
  const auto [workspace, total_bytes, engine_bytes, io_bytes] = budget({});
  CHECK(workspace > 0 && total_bytes == kDefaultMemory && engine_bytes + io_bytes <= total_bytes);
  CHECK(kMaxOrder >= 1000 && kMaxParts >= 10000 && kMaxThreads >= 1024);
  OGRSpatialReference degrees;
  degrees.importFromEPSG(4326);
  CHECK(ogr::suitable_projection(degrees, {8, 50, 9, 51}) == "EPSG:32632");
}

void use_the_core(Context& context) {
  const Options options{DiagramType::higher_order,
                        1,
                        2,
                        Geometry::edges,
                        100,
                        std::nullopt,
                        Engine::tiled,
                        "",
                        1,
                        10,
                        Box{-9, -9, 9, 9},
                        false,
                        0,
                        Part{.index = 1, .count = 1},
                        std::nullopt};
  validate(options);
  MemorySource source(kSites);
  Diagram diagram(source, options, context);
  const Summary& summary = diagram.summary();
  CHECK(summary.sites == 3 && summary.duplicates == 1 && summary.bounds.xmax == 4 &&
        summary.extent == options.extent);
  CHECK(summary.max_order == 2 && diagram.input_passes() == 1 && !diagram.options().farthest());
  Stream stream = diagram.stream(Selection{.order = 2, .window = std::nullopt, .serial = std::nullopt});
  const Batch& batch = *stream.next();
  CHECK(batch.size() == 3 && batch.order == 2 && batch.first_serial > 0 && batch.ids_per_feature == 1);
  const auto [site_a, site_b, tail, head, unbounded] = batch.edges[0];
  CHECK(site_a + site_b + batch.sites(0)[0] == 6 && tail != head && unbounded && batch.ids.size() == 3);

  Options wanted;
  wanted.geometry = Geometry::cells;
  Diagram cells(source, wanted, context);
  stream = cells.stream();
  const Batch& rings = *stream.next();
  CHECK(rings.ring(0).size() == rings.ring_ends[0] && rings.corners.size() > 9);
  CHECK(context.memory()->peak_bytes() >= context.memory()->bytes_in_use());
  stream = Stream(std::move(stream));

  RecordStore store(1 << 20, std::nullopt);
  store.add(7, "seven");
  CHECK(!store.finish() && !store.full() && store.find(7) == "seven");
  store.save({"records", "key"}, "preface", context);
  CHECK(RecordStore(1 << 20, "").load({.file = "records", .key = "key"}, context) == "preface");
}

void use_layers(Context& context) {
  OwnLayer points;
  const ogr::LayerOptions options{"", true, "", ogr::Clip{"", "", "", std::vector<ogr::Wkb>()}};
  ogr::Layers layers(points, {}, options, context);
  CHECK(!options.clip.given() && layers.size() == 1 &&
        layers.definition(0).GetName() == std::string("edges_1"));
  CHECK(layers.diagram().summary().sites == 3 && layers.count(layers.selection(0)) == 3);
  ogr::FeatureStream stream = layers.features();
  CHECK(stream.next() && stream.layer() == 0 && stream.values().GetFieldAsInteger("k") == 1);
  CHECK(stream.wkb().size() == 41 && !stream.bounds().empty() &&
        stream.feature()->GetGeometryRef() != nullptr);
  const ogr::Statistics figures = layers.statistics();
  CHECK(figures.sites == 3 && figures.duplicates == 1 && figures.skipped == 0 && figures.features == 4);
  CHECK(figures.peak_workspace_bytes > 0 && figures.read_seconds >= 0 && figures.fingerprint.empty());

  ogr::Job job;
  job.output = {"", "null", {}, {}, false, false, false, "", 1};
  CHECK(job.output.discards() && ogr::run(points, job, context).features == 3);
}

void use_the_option_table(ogr::Job& job) {
  using Spec = ogr::OptionSpec;
  for (const Spec& spec : ogr::option_table()) {
    if (spec.name == "geometry") spec.assign(job, "cells");
    if (spec.name != "max-order") continue;
    CHECK(spec.group == Spec::Group::diagram && spec.letter == 'K' && spec.type == Spec::Type::integer);
    CHECK(spec.value == "N" && spec.fallback == "1" && !spec.help.empty());
    try {
      spec.set(job, "many");
      CHECK(false);
    } catch (const UsageError& error) {
      CHECK(error.option() == "max-order");
    }
  }
  using enum Spec::Group;
  using enum Spec::Type;
  static_assert(boundary < input && fields < resources && resources < output);
  static_assert(flag < number && choice < box && text < list);
}

void use_a_context() {
  Context context;
  std::string said;
  context.on_warning = context.on_note = [&](const std::string& text) { said += text; };
  context.on_progress = [&](Stage stage, double /*done*/) {
    CHECK(stage != Stage::reading && stage != Stage::sorting);
  };
  context.warn("a");
  context.note("b");
  context.progress(Stage::computing, 1);
  context.cancel();
  try {
    context.throw_if_cancelled();
  } catch (const Cancelled&) {
    said += "c";
  }
  CHECK(said == "abc");
}

}  // namespace

int main(int argc, char** argv) try {
  CHECK(argc == 4);
  Context context;
  use_values();
  use_the_core(context);
  use_layers(context);
  use_a_context();

  ogr::Job job{
      .input = {argv[1], "", "", {}, "x", "y", "EPSG:3035", ""}, .options = {}, .layers = {}, .output = {}};
  use_the_option_table(job);
  CHECK(ogr::open_points(job.input, job.options, context)->fields().GetFieldIndex("name") >= 0);
  job.options.site_cache = SiteCache{argv[2], "released"};
  job.output.dataset = argv[3];
  job.output.update = true;
  std::cout << ogr::run(job, context).input_passes << "\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
