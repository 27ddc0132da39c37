#include "read/mask_layer.h"

#include <ogrsf_frmts.h>

#include "read/checked_dataset.h"

namespace kvoronoi::ogr {
namespace {

bool may_hold_polygons(OGRwkbGeometryType type) {
  const OGRwkbGeometryType flat = wkbFlatten(type);
  return flat == wkbUnknown || flat == wkbGeometryCollection || OGR_GT_IsSurface(flat) != 0 ||
         OGR_GT_IsSubClassOf(flat, wkbMultiSurface) != 0;
}

OGRLayer& choose_layer(GDALDataset& dataset, const Clip& clip) {
  std::vector<OGRLayer*> candidates;
  std::string names;
  for (OGRLayer* layer : dataset.GetLayers()) {
    if (!may_hold_polygons(layer->GetGeomType())) continue;
    if (EQUAL(layer->GetName(), clip.layer.c_str())) return *layer;
    candidates.push_back(layer);
    names += (names.empty() ? "" : ", ") + std::string(layer->GetName());
  }
  if (candidates.empty()) throw Error("The mask " + clip.dataset + " has no polygon layer.");
  if (candidates.size() == 1 && clip.layer.empty()) return *candidates.front();
  throw UsageError("clip-layer", "The mask " + clip.dataset +
                                     (clip.layer.empty() ? " has several polygon layers"
                                                         : " has no polygon layer '" + clip.layer + "'") +
                                     ". Choose from " + names + ".");
}

/// Null if none is needed.
std::unique_ptr<OGRCoordinateTransformation> transformation(const OGRSpatialReference* from,
                                                            const OGRSpatialReference* to, Context& context) {
  if ((from == nullptr) != (to == nullptr)) {
    context.warn(std::string(from == nullptr ? "The mask has" : "The points have") +
                 " no CRS, so the mask and the points are taken to be in the same one.");
  }
  if (from == nullptr || to == nullptr || from->IsSame(to) != 0) return nullptr;
  const ErrorTrap trap;
  std::unique_ptr<OGRCoordinateTransformation> made(OGRCreateCoordinateTransformation(from, to));
  if (!made) trap.fail("Cannot transform the mask to the CRS of the points");
  return made;
}

/// GEOS repairs any ring, but reads only a closed one of four points or more.
void close_rings(OGRMultiPolygon& polygons) {
  polygons.closeRings();
  for (OGRPolygon* polygon : polygons) {
    for (OGRLinearRing* ring : *polygon) {
      while (0 < ring->getNumPoints() && ring->getNumPoints() < 4)
        ring->addPoint(ring->getX(0), ring->getY(0));
    }
  }
}

void add(const OGRGeometry& geometry, OGRCoordinateTransformation* transform, std::vector<Wkb>& polygons) {
  if (geometry.getDimension() < 2 || geometry.IsEmpty() != 0) return;
  if (wkbFlatten(geometry.getGeometryType()) == wkbGeometryCollection) {
    for (const OGRGeometry* member : *geometry.toGeometryCollection()) add(*member, transform, polygons);
    return;
  }
  const ErrorTrap trap;
  std::unique_ptr<OGRGeometry> linear(geometry.getLinearGeometry());

  linear.reset(OGRGeometryFactory::forceToMultiPolygon(linear.release()));
  if (!linear || wkbFlatten(linear->getGeometryType()) != wkbMultiPolygon)
    trap.fail("Cannot read a polygon of the mask");
  linear->flattenTo2D();
  close_rings(*linear->toMultiPolygon());
  if (transform != nullptr && linear->transform(transform) != OGRERR_NONE) {
    trap.fail("Cannot transform the mask to the CRS of the points",
              "Check its CRS, or choose only the polygons near the points.");
  }
  linear->exportToWkb(wkbNDR, polygons.emplace_back(linear->WkbSize()).data(), wkbVariantIso);
}

void add_layer(const Clip& clip, const OGRSpatialReference* crs, Context& context,
               std::vector<Wkb>& polygons) {
  const GDALDatasetUniquePtr dataset = open_checked(clip.dataset, "the mask", {}, context);
  ErrorTrap trap;
  OGRLayer& layer = choose_layer(*dataset, clip);
  const Crs own_crs = defined_crs(layer.GetSpatialRef());
  const auto transform = transformation(own_crs.get(), crs, context);
  const std::optional<std::uint64_t> stated = clip.where.empty() ? stated_count(layer) : std::nullopt;
  trap.clear();
  if (!clip.where.empty() && layer.SetAttributeFilter(clip.where.c_str()) != OGRERR_NONE) {
    throw UsageError("clip-where", "The mask's condition is not valid: " + trap.failure());
  }
  std::uint64_t count = 0;
  for (const auto& feature : layer) {
    ++count;
    context.progress(Stage::reading, -1);
    if (const OGRGeometry* geometry = feature->GetGeometryRef()) add(*geometry, transform.get(), polygons);
  }
  trap.check("Cannot read the mask " + clip.dataset);
  check_count(*dataset, count, stated);
  for (const std::string& warning : trap.warnings()) context.warn(clip.dataset + ": " + warning);
}

}  // namespace

std::vector<Wkb> read_mask(const Clip& clip, const OGRSpatialReference* crs, Context& context) {
  std::vector<Wkb> polygons;
  for (const Wkb& wkb : clip.polygons) {
    const ErrorTrap trap;
    OGRGeometry* geometry = nullptr;
    if (OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &geometry, wkb.size()) != OGRERR_NONE) {
      trap.fail("A polygon of the mask is not well-known binary");
    }
    add(*std::unique_ptr<OGRGeometry>(geometry), nullptr, polygons);
  }
  if (!clip.dataset.empty()) add_layer(clip, crs, context, polygons);
  return polygons;
}

MaskPlace locate_mask(const Clip& clip) try {
  // Standard input can be read only once, and is no file.
  if (clip.dataset.empty() || clip.dataset.find("/vsistdin") != std::string::npos) return {};
  const ErrorTrap quiet;
  const GDALDatasetUniquePtr dataset = open_checked(clip.dataset, "the mask", {}, Context());
  return {files_of(*dataset), choose_layer(*dataset, clip).GetName()};
} catch (const Error&) {
  return {};
}

}  // namespace kvoronoi::ogr
