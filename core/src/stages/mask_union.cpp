#include "stages/mask_union.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <optional>

#include "gis/map.h"

namespace kvoronoi::ogr {
namespace {

/// A side is probed at three points only, so they are held to half of the metre that is promised.
constexpr double kToleranceMetres = 0.5;
constexpr int kMostHalvings = 24;
/// The surroundings reach this far beyond the sites, or as far as the sites are spread if that is more.
constexpr double kSurroundingMetres = 1e6;
/// A change of datum may jump by some hundred metres between two regions, and need not be undone exactly.
constexpr double kDatumSlackMetres = 2000;
/// A mask's bounding box is quartered at least so often to be probed, and at most so often.
constexpr int kLeastDepth = 4;
constexpr int kMostDepth = 12;

double distance(Point a, Point b) { return std::hypot(a.x - b.x, a.y - b.y); }

double distance_from_side(Point p, Point a, Point b) {
  const double along = foot(a, b, p);
  return distance(p, between(a, b, along > 0 ? std::min(along, 1.0) : 0));
}

/// NaN where the transformation fails.
Point apply(OGRCoordinateTransformation& transformation, Point p) {
  const bool done = transformation.Transform(1, &p.x, &p.y) != 0 && std::isfinite(p.x + p.y);
  return done ? p : Point{NAN, NAN};
}

/// Makes a polygon valid. True if it was not.
bool repair(const Geos& geos, Geos::Geometry& polygon) {
  if (GEOSisValid_r(geos, polygon.get()) == 1) return false;
  // By structure, a hole is taken away and overlapping parts add up, which is what their author meant.
  const auto method = geos.own(GEOSMakeValidParams_create_r(geos));
  GEOSMakeValidParams_setMethod_r(geos, method.get(), GEOS_MAKE_VALID_STRUCTURE);
  polygon = geos.own(GEOSMakeValidWithParams_r(geos, polygon.get(), method.get()));
  return true;
}

/// Moves what lies beyond 180 degrees east or west back onto the globe.
Geos::Geometry wrapped(const Geos& geos, Geos::Geometry area) {
  const Box bounds = geos.bounds(area.get());
  if (-180 <= bounds.xmin && bounds.xmax <= 180) return area;
  std::vector<Geos::Geometry> pieces;
  for (double shift : {-720, -360, 0, 360, 720}) {
    const auto move = [](double* x, double* /*y*/, void* by) { return *x += *static_cast<double*>(by), 1; };
    const Geos::Geometry piece =
        geos.intersection(area, geos.rectangle({-180 - shift, -90, 180 - shift, 90}));
    pieces.push_back(geos.own(GEOSGeom_transformXY_r(geos, piece.get(), move, &shift)));
  }
  return geos.unite(pieces);
}

/// Takes one part of a mask to the sites' CRS. The image of a point is where it lies in that CRS.
class Projector {
 public:
  Projector(const Geos& geos, const MaskPart& part, const Surroundings& sites, const Context& context)
      : geos_(geos),
        context_(context),
        part_(part),
        back_(part.to_sites->GetInverse()),
        metre_(1 / metres_per_unit(*sites.crs)),
        wraps_(sites.wraps) {
    const Box& box = sites.box;
    const double margin = std::max({kSurroundingMetres * metre_, box.xmax - box.xmin, box.ymax - box.ymin});
    near_ = box.empty() ? Box{-1e99, -1e99, 1e99, 1e99}
                        : Box{box.xmin - margin, box.ymin - margin, box.xmax + margin, box.ymax + margin};
  }

  /// Finds out how much of an area can be shown. What is then projected must lie in that area.
  void survey(const Geos::Geometry& area) {
    if (wraps_) return;
    const ErrorTrap quiet;
    area_ = geos_.own(GEOSPrepare_r(geos_, area.get()));
    survey(geos_.bounds(area.get()), 0);
    area_.reset();
    if (whole_) return;
    shown_union_ = geos_.unite(shown_);
    context_.warn(
        "The mask reaches beyond what the CRS of the points can show, so only its part around them is used. "
        "To choose that part, give a rectangle with --extent.");
  }

  Geos::Geometry project(Geos::Geometry area) {
    const ErrorTrap quiet;
    if (wraps_) return onto_globe(area);
    if (!whole_) area = geos_.intersection(area, shown_union_);

    std::vector<Geos::Geometry> polygons;
    for (const GEOSGeometry* polygon : geos_.parts(area.get(), GEOS_POLYGON))
      polygons.push_back(image_of(geos_.rings(polygon)));
    area = geos_.unite(polygons);
    return whole_ ? std::move(area) : geos_.intersection(area, geos_.rectangle(near_));
  }

 private:
  /// The image of a shell and its holes. If that needs repair, as along a pole, its author is not at fault.
  Geos::Geometry image_of(const std::vector<const GEOSGeometry*>& rings) {
    Shape shape;
    for (const GEOSGeometry* ring : rings)
      shape.add(shape.size() == 0 ? Shape::Kind::shell : Shape::Kind::hole, follow(geos_.points(ring)));
    Geos::Geometry polygon = geos_.from_wkb(WkbWriter().write(shape, false));
    repair(geos_, polygon);
    return geos_.polygons_of(polygon);
  }

  /// The globe has a place for everything. Each ring is wrapped by itself, since a hole may come out a turn
  /// away from its shell.
  Geos::Geometry onto_globe(const Geos::Geometry& area) {
    std::vector<Geos::Geometry> polygons;
    for (const GEOSGeometry* polygon : geos_.parts(area.get(), GEOS_POLYGON)) {
      Geos::Geometry inside;
      for (const GEOSGeometry* ring : geos_.rings(polygon)) {
        Geos::Geometry next = image_of({ring});
        if (geos_.has_area(next)) next = wrapped(geos_, std::move(next));
        inside = inside ? geos_.own(GEOSDifference_r(geos_, inside.get(), next.get())) : std::move(next);
      }
      polygons.push_back(std::move(inside));
    }
    return geos_.unite(polygons);
  }

  /// Quarters a box of the mask's CRS until each piece can be shown, or is given up.
  void survey(const Box& box, int depth) {
    context_.throw_if_cancelled();
    Geos::Geometry rectangle = geos_.rectangle(box);
    if (!geos_.holds(GEOSPreparedIntersects_r(geos_, area_.get(), rectangle.get()))) return;
    const Point centre = between({box.xmin, box.ymin}, {box.xmax, box.ymax}, 0.5);
    if (depth >= kLeastDepth) {
      const std::array corners{image({box.xmin, box.ymin}), image({box.xmax, box.ymin}),
                               image({box.xmax, box.ymax}), image({box.xmin, box.ymax})};
      if (const std::optional<Box> reach = faithful_image(box, corners)) {
        if (reach->intersects(near_)) shown_.push_back(std::move(rectangle));
        return;
      }
      if (depth == kMostDepth || std::ranges::all_of(corners, [](Point p) { return std::isnan(p.x); })) {
        whole_ = false;
        return;
      }
    }
    for (const Box& quarter :
         {Box{box.xmin, box.ymin, centre.x, centre.y}, Box{centre.x, box.ymin, box.xmax, centre.y},
          Box{box.xmin, centre.y, centre.x, box.ymax}, Box{centre.x, centre.y, box.xmax, box.ymax}})
      survey(quarter, depth + 1);
  }

  /// A box around the image of a box, unless the map tears or folds it, or has no place for it. Then its
  /// centre does not land among its corners, or does not come back to where it was.
  std::optional<Box> faithful_image(const Box& box, const std::array<Point, 4>& corners) {
    const Point centre = between({box.xmin, box.ymin}, {box.xmax, box.ymax}, 0.5);
    const Point middle = image(centre);
    const Point mean =
        between(between(corners[0], corners[2], 0.5), between(corners[1], corners[3], 0.5), 0.5);
    const double size = std::max(distance(corners[0], corners[2]), distance(corners[1], corners[3]));
    if (!(distance(middle, mean) <= size / 8 + kDatumSlackMetres * metre_)) return std::nullopt;

    Point back = back_ ? apply(*back_, middle) : centre;
    if (part_.crs->IsGeographic() != 0)
      back.x =
          centre.x + std::remainder(back.x - centre.x, 2 * std::numbers::pi / part_.crs->GetAngularUnits());
    const double slack =
        distance(centre, {box.xmin, box.ymin}) + kDatumSlackMetres / metres_per_unit(*part_.crs);
    if (!(distance(back, centre) <= slack)) return std::nullopt;
    return Box{middle.x - size, middle.y - size, middle.x + size, middle.y + size};
  }

  /// The image of a closed ring, without its last point.
  std::vector<Point> follow(const std::vector<Point>& ring) {
    context_.progress(Stage::reading, -1);
    std::vector<Point> points{image(ring.front())};
    for (std::size_t i = 1; i < ring.size(); ++i) follow(ring[i - 1], ring[i], image(ring[i]), 0, points);
    if (const Point first = points.front(), last = points.back();
        std::abs(last.x - first.x) > 180 && wraps_) {
      const double pole =
          std::copysign(90, std::ranges::max(points, {}, [](Point p) { return std::abs(p.y); }).y);
      points.insert(points.end(), {{last.x, pole}, {first.x, pole}, first});
    }
    points.pop_back();
    if (std::ranges::any_of(points, [](Point p) { return std::isnan(p.x); }))
      throw Error("Cannot transform the mask to the CRS of the points. Check the CRS of both.");
    return points;
  }

  /// Appends the image of the side from a to b. `points` end with that of a.
  void follow(Point a, Point b, Point end, int halvings, std::vector<Point>& points) {
    const auto near_last = [&](Point p) {
      return wraps_ ? Point{p.x - 360 * std::round((p.x - points.back().x) / 360), p.y} : p;
    };
    end = near_last(end);
    const auto strays = [&](double share) {
      return distance_from_side(near_last(image(between(a, b, share))), points.back(), end) >
             kToleranceMetres * metre_;
    };
    if (halvings == kMostHalvings || !(strays(0.5) || strays(0.25) || strays(0.75)))
      return points.push_back(end);
    const Point middle{a.x / 2 + b.x / 2, a.y / 2 + b.y / 2};  // The same for the zone on the other side.
    follow(a, middle, image(middle), halvings + 1, points);
    follow(middle, b, end, halvings + 1, points);
  }

  Point image(Point p) const { return apply(*part_.to_sites, p); }

  const Geos& geos_;
  const Context& context_;
  const MaskPart& part_;
  const std::unique_ptr<OGRCoordinateTransformation> back_;
  const double metre_;  ///< In the unit of the sites' CRS.
  const bool wraps_;
  Box near_;

  Geos::Owned<const GEOSPreparedGeometry> area_;
  bool whole_ = true;                  ///< All of the area can be shown.
  std::vector<Geos::Geometry> shown_;  ///< Boxes of the mask's CRS that can, and lie near the sites.
  Geos::Geometry shown_union_;
};

}  // namespace

std::vector<Geos::Geometry> areas_of(const Geos& geos, const std::vector<MaskPart>& parts, bool apart,
                                     const Surroundings& sites, const Context& context) {
  const auto has_area = [&](const Geos::Geometry& area) { return geos.has_area(area); };
  std::size_t repaired = 0;
  bool any = false;
  std::vector<Geos::Geometry> areas;
  for (const MaskPart& part : parts) {
    const std::size_t first = areas.size();
    Box bounds;
    std::size_t next = 0;
    for (const MaskFeature& feature :
         apart ? part.features : std::vector<MaskFeature>{{{}, part.polygons.size()}}) {
      std::vector<Geos::Geometry> polygons;
      for (; next < feature.end; ++next) {
        context.progress(Stage::reading, -1);
        if (repair(geos, polygons.emplace_back(geos.from_wkb(part.polygons[next])))) ++repaired;
      }
      const Geos::Geometry& area = areas.emplace_back(geos.unite(polygons));
      if (has_area(area)) bounds.include(geos.bounds(area.get()));
    }
    if (bounds.empty()) continue;
    any = true;
    std::optional<Projector> projector;
    if (part.to_sites) {
      projector.emplace(geos, part, sites, context);
      apart ? projector->survey(geos.rectangle(bounds)) : projector->survey(areas.back());
    }
    for (Geos::Geometry& area : std::span(areas).subspan(first)) {
      if (has_area(area) && (projector || sites.wraps))
        area = projector ? projector->project(std::move(area)) : wrapped(geos, std::move(area));
    }
  }
  if (!any) throw Error("The mask has no polygon with an area, so nothing would be left.");
  if (std::ranges::none_of(areas, has_area))
    throw Error("No polygon of the mask can be shown near the points. Check that both have the right CRS.");
  if (repaired > 0)
    context.warn("Invalid polygons of the mask were repaired: " + std::to_string(repaired) + ".");
  for (Geos::Geometry& area : areas) area = geos.polygons_of(area);
  if (!apart && areas.size() > 1) areas[0] = geos.unite(areas);
  if (!apart) areas.resize(1);
  return areas;
}

}  // namespace kvoronoi::ogr
