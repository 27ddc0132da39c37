find_package(SQLite3 REQUIRED)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos>=3.10)

target_sources(kvoronoi_ogr PRIVATE
  dataset.cpp
  destination.cpp
  feature_stream.cpp
  fields.cpp
  format.cpp
  geopackage.cpp
  job.cpp
  layers.cpp
  mask.cpp
  origins.cpp
  packed_rtree.cpp
  sources.cpp
  sqlite.cpp
  staging.cpp)
target_link_libraries(kvoronoi_ogr PRIVATE PkgConfig::GEOS SQLite::SQLite3)
