find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(GMPXX REQUIRED IMPORTED_TARGET gmpxx)

add_library(kvoronoi_core STATIC
  src/context.cpp
  src/options.cpp
  src/record_store.cpp
  src/scratch_file.cpp)
add_library(kvoronoi::core ALIAS kvoronoi_core)
target_include_directories(kvoronoi_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> PRIVATE src)
target_compile_features(kvoronoi_core PUBLIC cxx_std_20)
target_link_libraries(kvoronoi_core PRIVATE PkgConfig::GMPXX Threads::Threads)

add_subdirectory(src/ogr)
