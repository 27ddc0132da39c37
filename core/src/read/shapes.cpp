#include "read/shapes.h"

#include <algorithm>

#include "gis/gdal.h"

namespace kvoronoi::ogr {

bool tidy(std::shared_ptr<OGRGeometry>& shape) {
  const ErrorTrap quiet;
  if (shape->hasCurveGeometry() != 0) shape.reset(shape->getLinearGeometry());
  if (OGR_GT_IsSubClassOf(shape->getGeometryType(), wkbPolyhedralSurface) != 0 ||
      wkbFlatten(shape->getGeometryType()) == wkbTriangle)
    shape.reset(OGRGeometryFactory::forceToMultiPolygon(shape->clone()));
  shape->flattenTo2D();
  shape->closeRings();
  if (shape->getDimension() < 2 || shape->IsValid() != 0) return false;
  const char* const method[] = {"METHOD=STRUCTURE", "KEEP_COLLAPSED=YES", nullptr};
  OGRGeometry* repaired = shape->MakeValid(method);
  // GEOS cannot even read a ring of too few points.
  shape.reset(repaired != nullptr ? repaired : OGRGeometryFactory::forceToMultiLineString(shape->clone()));
  return true;
}

Point centroid(const OGRGeometry& shape, bool degrees) {
  struct Eastwards final : OGRDefaultGeometryVisitor {
    using OGRDefaultGeometryVisitor::visit;
    void visit(OGRPoint* point) override { point->setX(point->getX() + (point->getX() < 0 ? 360 : 0)); }
  };
  const ErrorTrap quiet;
  OGREnvelope box;
  shape.getEnvelope(&box);
  OGRPoint centre;
  shape.Centroid(&centre);
  if (degrees && box.MinX <= -179.99 && box.MaxX >= 179.99) {
    const OGRGeometryUniquePtr joined(shape.clone());
    Eastwards eastwards;
    joined->accept(&eastwards);
    OGREnvelope span;
    joined->getEnvelope(&span);
    if (span.MaxX - span.MinX < 300) joined->Centroid(&centre);
  }
  if (centre.IsEmpty() != 0) return {box.MinX / 2 + box.MaxX / 2, box.MinY / 2 + box.MaxY / 2};
  return {degrees && centre.getX() > std::max(box.MaxX, 180.0) ? centre.getX() - 360 : centre.getX(),
          centre.getY()};
}

}  // namespace kvoronoi::ogr
