// Usage: kvoronoi-points SHAPE COUNT OUTPUT.gpkg|OUTPUT.fgb
// Writes a seeded layer of one of the shapes of tests/support/shapes.h, with a name for each point.
#include <ogrsf_frmts.h>

#include <iostream>
#include <string>

#include "support/shapes.h"

namespace {

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error("Cannot write the points.");
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 4) throw std::invalid_argument("Usage: kvoronoi-points SHAPE COUNT OUTPUT.gpkg|OUTPUT.fgb");
  const auto sites = kvoronoi::test::make_sites(argv[1], std::stoull(argv[2]));

  GDALAllRegister();
  GDALDriver* driver = GetGDALDriverManager()->GetDriverByName(std::string(argv[3]).ends_with(".fgb") ? "FlatGeobuf" : "GPKG");
  const GDALDatasetUniquePtr dataset(driver->Create(argv[3], 0, 0, 0, GDT_Unknown, nullptr));
  OGRSpatialReference crs;
  check(dataset != nullptr && crs.importFromEPSG(32633) == OGRERR_NONE);
  CPLStringList options;
  OGRLayer* layer = dataset->CreateLayer("points", &crs, wkbPoint, options.AddString("SPATIAL_INDEX=NO").List());
  OGRFieldDefn name("name", OFTString);
  check(layer != nullptr && layer->CreateField(&name) == OGRERR_NONE && layer->StartTransaction() == OGRERR_NONE);
  OGRFeature feature(layer->GetLayerDefn());
  for (const kvoronoi::Site& site : sites) {
    feature.SetFID(OGRNullFID);
    feature.SetField(0, ("p" + std::to_string(site.id)).c_str());
    feature.SetGeometryDirectly(new OGRPoint(site.point.x, site.point.y));
    check(layer->CreateFeature(&feature) == OGRERR_NONE);
  }
  check(layer->CommitTransaction() == OGRERR_NONE);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
