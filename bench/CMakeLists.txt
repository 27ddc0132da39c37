# bench/run builds these. The peers get the optimisation that their own builds use.
find_package(PkgConfig REQUIRED)
pkg_check_modules(PEERS IMPORTED_TARGET geos qhull_r mpfr)
find_path(CGAL_INCLUDE_DIR CGAL/Delaunay_triangulation_2.h)
if(NOT PEERS_FOUND OR NOT CGAL_INCLUDE_DIR)
  message(STATUS "CGAL or Qhull is missing, so there are no benchmarks")
  return()
endif()

add_executable(kvoronoi-points EXCLUDE_FROM_ALL points.cpp)
target_link_libraries(kvoronoi-points PRIVATE kvoronoi::ogr test_support)

add_executable(kvoronoi-peers EXCLUDE_FROM_ALL peers.cpp)
target_include_directories(kvoronoi-peers SYSTEM PRIVATE ${CGAL_INCLUDE_DIR})
target_compile_options(kvoronoi-peers PRIVATE -O3 -frounding-math)
target_link_libraries(kvoronoi-peers PRIVATE kvoronoi::ogr PkgConfig::PEERS PkgConfig::GMPXX)
