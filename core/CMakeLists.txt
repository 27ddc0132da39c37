find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GMPXX REQUIRED IMPORTED_TARGET GLOBAL gmpxx)

add_library(kvoronoi_core STATIC
  src/batch_writer.cpp
  src/cache_file.cpp
  src/context.cpp
  src/diagram.cpp
  src/diagram/kd_tree.cpp
  src/diagram/local_diagram.cpp
  src/diagram/triangulator.cpp
  src/geometry/cutting.cpp
  src/geometry/predicates.cpp
  src/geometry/ring.cpp
  src/geometry/rounding.cpp
  src/options.cpp
  src/record_store.cpp
  src/scan/engine.cpp
  src/scan/half_edges.cpp
  src/scan/pipeline.cpp
  src/scan/processor.cpp
  src/scan/scanner.cpp
  src/scan/slabs.cpp
  src/scan/starts.cpp
  src/scratch_file.cpp
  src/site_reader.cpp
  src/tiled/emitter.cpp
  src/tiled/engine.cpp
  src/tiled/frontier.cpp
  src/tiled/plan.cpp
  src/tiled/share.cpp
  src/tiled/sieve.cpp
  src/tiled/site_cache.cpp
  src/tiled/store_builder.cpp
  src/tiled/worker.cpp)
add_library(kvoronoi::core ALIAS kvoronoi_core)
target_include_directories(kvoronoi_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_compile_features(kvoronoi_core PUBLIC cxx_std_20)
# The inner loops gain from more inlining; elsewhere it only costs build time.
set_source_files_properties(
  src/batch_writer.cpp src/diagram/kd_tree.cpp src/diagram/local_diagram.cpp src/diagram/triangulator.cpp
  src/tiled/emitter.cpp src/tiled/frontier.cpp src/tiled/sieve.cpp
  PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
target_link_libraries(kvoronoi_core PRIVATE PkgConfig::GMPXX Threads::Threads)

add_subdirectory(src/ogr)
