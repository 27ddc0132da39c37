find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
find_package(GDAL 3.6 REQUIRED)
find_package(SQLite3 REQUIRED)
pkg_check_modules(GMPXX REQUIRED IMPORTED_TARGET GLOBAL gmpxx)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET GLOBAL geos>=3.11)
pkg_check_modules(PROJ REQUIRED IMPORTED_TARGET GLOBAL proj)

set(other_platform windows)
if(WIN32)
  set(other_platform linux)
endif()

# kvoronoi_add_library(NAME FOLDER...) makes kvoronoi::NAME of all that is in these folders of src/.
function(kvoronoi_add_library name)
  list(TRANSFORM ARGN REPLACE ".+" "src/\\0/*.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${patterns})
  list(FILTER sources EXCLUDE REGEX "/src/system/(portable|${other_platform})/")
  add_library(kvoronoi_${name} STATIC ${sources})
  add_library(kvoronoi::${name} ALIAS kvoronoi_${name})
  target_include_directories(kvoronoi_${name} PRIVATE src)
endfunction()

kvoronoi_add_library(core base system storage geometry diagram engine)
target_include_directories(kvoronoi_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_compile_features(kvoronoi_core PUBLIC cxx_std_20)
target_link_libraries(kvoronoi_core PRIVATE PkgConfig::GMPXX Threads::Threads)
if(NOT WIN32)
  find_package(Iconv REQUIRED)
  target_link_libraries(kvoronoi_core PRIVATE Iconv::Iconv)
endif()
# The inner loops gain from more inlining; elsewhere it only costs build time.
set_source_files_properties(
  src/diagram/conflicts.cpp src/geometry/predicates.cpp src/geometry/rounding.cpp src/diagram/kd_tree.cpp src/diagram/local_diagram.cpp src/diagram/triangulator.cpp src/engine/batch_writer.cpp src/geometry/sphere.cpp
  src/stages/arcs.cpp src/stages/draw.cpp src/stages/rectangles.cpp
  src/engine/tiled/emitter.cpp src/engine/tiled/frontier.cpp src/engine/tiled/sieve.cpp src/engine/tiled/working_set.cpp
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)

kvoronoi_add_library(ogr gis tables read stages write job)
target_link_libraries(kvoronoi_ogr PUBLIC kvoronoi::core GDAL::GDAL PRIVATE PkgConfig::GEOS PkgConfig::PROJ SQLite::SQLite3)
