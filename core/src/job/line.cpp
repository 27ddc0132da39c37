// A job as one line of steps, each of which pulls from the one before:
//
//   read -> engine -> draw -> (arcs -> project) -> cut -> describe -> write
//
// A new feature is a new step in line(), and a row in the option table.
#include "base/hashing.h"
#include "job/layers_state.h"
#include "read/mask_layer.h"
#include "stages/arcs.h"
#include "stages/draw.h"
#include "stages/project.h"
#include "stages/rectangles.h"

namespace kvoronoi::ogr {

Line Layers::State::line(const Selection& selection) {
  Line line = draw(prepare().stream(selection), context);
  if (map) {
    // A projection strays too, so the two steps share the tolerance.
    const double tolerance = layer_options.tolerance * (map->is_plain() ? 1 : 0.4);
    line = draw_arcs(std::move(line), *map, *region, tolerance);
    line = cut_at_places(std::move(line), region->places);
    if (!map->is_plain()) line = project(std::move(line), *map, tolerance);
    if (!region->rectangles.empty()) line = cut_at_rectangles(std::move(line), region->rectangles);
  }
  if (mask) line = cut(std::move(line), *mask);
  return line;
}

Diagram& Layers::State::prepare() try {
  if (diagram) return *diagram;
  // A fault of the mask shows before the sites are read. Its shape in their CRS depends on where they are.
  const Clip& clip = layer_options.clip;
  const std::vector<MaskPart> parts = read_mask(clip, crs(), context);
  Options for_engine = options;
  if (clip.given()) for_engine.buffer_percent = Options().buffer_percent;
  if (places && options.snap > 0) {
    for_engine.snap = 0;
    if (options.site_cache) for_engine.site_cache->key += CPLSPrintf(" snapped to %a", options.snap);
  }
  const Box sites = diagram.emplace(places ? static_cast<SiteSource&>(*places) : source, for_engine, context)
                        .summary()
                        .bounds;
  read_for_records = points.load_records();
  if (clip.given()) prepare_mask(parts, map ? image_of(sites, *map) : sites);
  if (map && !region) {
    region = region_around(sites, options.buffer_percent, *map);
    if (region->places.empty() && !sites.empty())
      context.warn("The sites' bounding box has no area, so nothing lies inside it. Give a buffer above 0.");
  }
  return *diagram;
} catch (...) {
  diagram.reset();
  throw;
}

void Layers::State::prepare_mask(const std::vector<MaskPart>& parts, const Box& sites) {
  const bool has_rectangle = options.extent && !options.extent->empty();
  mask.emplace(parts, Surroundings{crs(), has_rectangle ? *options.extent : sites, map && map->is_plain()},
               context);
  for (const MaskPart& part : parts) {
    for (const Wkb& wkb : part.polygons)
      mask_hash = hash({reinterpret_cast<const char*>(wkb.data()), wkb.size()}, mask_hash);
    if (part.to_sites) mask_hash = hash(crs_fingerprint(part.crs.get()), mask_hash);
  }
  if (!options.extent && map) {
    region = region_of(mask->bounds(), *map, "clip");
    region->rectangles.clear();
  } else if (!options.extent) {
    diagram->cut_at(mask->bounds());
  }
  if (!sites.empty() && !mask->bounds().intersects(sites))
    context.warn("No site lies in or near the mask. Check that both have the right CRS.");
}

}  // namespace kvoronoi::ogr
