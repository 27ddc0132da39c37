// The options that cannot go together, beyond those that the engine refuses.
#include <cmath>

#include "kvoronoi/ogr/layers.h"

namespace kvoronoi::ogr {

void validate(const Options& options, const LayerOptions& layer_options, Sites sites) {
  validate(options);
  const auto refuse = [](bool fault, const char* option, const char* message) {
    if (fault) throw UsageError(option, message);
  };
  const auto is_distance = [](double value) { return value > 0 && std::isfinite(value); };
  const Clip& clip = layer_options.clip;
  const auto& [spacing, reach] = std::tie(layer_options.spacing, layer_options.max_distance);
  const bool shapes = sites == Sites::shapes, dissolved = !layer_options.dissolve.empty(),
             zoned = clip.mode != ClipMode::whole;
  const bool lowest = options.polygons() && options.min_order == 1;

  refuse(!is_distance(layer_options.tolerance), "tolerance", "The tolerance must be a distance above 0.");
  refuse(clip.given() && options.no_clip, "no-clip",
         "Edges cannot be both cut at a mask and left whole. Choose one.");
  refuse(clip.dataset.empty() && !(clip.layer.empty() && clip.where.empty()), "clip",
         "A layer or a condition for the mask is given, but no dataset. Name one.");
  refuse(zoned && !clip.given(), "clip-mode", "Zones need polygons. Name them with --clip.");
  refuse(!zoned && !clip.id_field.empty(), "clip-id",
         "Only zones have names. Set --clip-mode to split or separate.");

  refuse(shapes && (options.farthest() || options.max_order > 1), "sites",
         "Shapes have order 1 only. Choose the nearest diagram, or take centroids.");
  refuse(shapes && options.geometry != Geometry::cells, "sites",
         "Shapes get cells. Set --geometry to cells, or take centroids.");
  refuse(shapes && options.duplicates != Duplicates::merge, "duplicates",
         "This is for points, and --sites is shapes. Where shapes coincide, the lowest id wins.");
  refuse(spacing && !shapes, "spacing", "A spacing is for shapes. Set --sites to shapes.");
  refuse(spacing && !is_distance(*spacing), "spacing", "The spacing must be a distance above 0.");

  refuse(reach && !is_distance(*reach), "max-distance", "The greatest distance must be above 0.");
  refuse(reach && (!lowest || options.farthest()), "max-distance",
         "This cuts the nearest cells of order 1. Set --geometry to cells, and keep that order.");
  refuse(reach && options.geodesic() && *reach > 9e6, "max-distance",
         "On the globe, the greatest distance is at most 9,000,000 metres.");
  refuse(reach && spacing > reach, "spacing", "The spacing must not exceed --max-distance.");
  refuse(
      options.duplicates == Duplicates::copy && !lowest, "duplicates",
      "Only cells of order 1 and farthest cells are copied. Set --geometry to cells, and keep that order.");
  refuse(dissolved && !options.polygons(), "dissolve",
         "Only polygons are merged. Set --geometry to cells or ranks.");
  refuse(layer_options.measures && !options.polygons(), "measures",
         "Only polygons are measured. Set --geometry to cells or ranks.");

  const bool in_parts = options.part.count > 1 && clip.mode != ClipMode::separate;
  refuse(in_parts && dissolved, "part",
         "A merged polygon would lie in several parts. Leave out --dissolve, or the part.");
  refuse(in_parts && shapes, "part",
         "A shape's cell would lie in several parts. Set --sites to centroids, or leave out the part.");
  refuse(in_parts && options.geometry == Geometry::vertices, "part",
         "A vertex would lie in several parts. Choose another --geometry, or leave out the part.");
  refuse(options.engine == Engine::scan && layer_options.sorted, "engine",
         "The scan engine writes no file, and --sort needs one. Use tiled.");
  refuse(options.engine == Engine::scan && zoned, "engine",
         "The scan engine writes no file, and this --clip-mode needs one. Use tiled.");
}

}  // namespace kvoronoi::ogr
