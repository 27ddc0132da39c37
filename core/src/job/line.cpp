// A job as one line of steps, each of which pulls from the one before:
//
//   read -> engine -> draw -> cut -> describe -> write
//
// A new feature is a new step in line(), and a row in the option table.
#include "base/hashing.h"
#include "job/layers_state.h"
#include "read/mask_layer.h"
#include "stages/draw.h"

namespace kvoronoi::ogr {

Line Layers::State::line(const Selection& selection) {
  Line line = draw(prepare().stream(selection), context);
  if (mask) line = cut(std::move(line), *mask);
  return line;
}

Diagram& Layers::State::prepare() try {
  if (diagram) return *diagram;
  // A fault of the mask shows before the sites are read. Its shape in their CRS depends on where they are.
  const std::vector<MaskPart> parts = read_mask(clip, points.crs(), context);
  Options for_engine = options;
  if (clip.given()) for_engine.buffer_percent = Options().buffer_percent;
  const Summary& summary = diagram.emplace(source, for_engine, context).summary();
  read_for_records = points.load_records();
  if (!clip.given()) return *diagram;

  mask.emplace(parts, Surroundings{points.crs(), options.extent.value_or(summary.bounds)}, context);
  for (const MaskPart& part : parts) {
    for (const Wkb& wkb : part.polygons)
      mask_hash = hash({reinterpret_cast<const char*>(wkb.data()), wkb.size()}, mask_hash);
    if (part.to_sites) mask_hash = hash(crs_fingerprint(part.crs.get()), mask_hash);
  }
  if (!options.extent) diagram->cut_at(mask->bounds());
  if (summary.sites > 0 && !mask->bounds().intersects(summary.bounds))
    context.warn("No site lies in or near the mask. Check that both have the right CRS.");
  return *diagram;
} catch (...) {
  diagram.reset();
  throw;
}

}  // namespace kvoronoi::ogr
