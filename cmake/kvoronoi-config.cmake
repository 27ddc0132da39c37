# find_package(kvoronoi) gives kvoronoi::core, which needs only GMP.
# find_package(kvoronoi COMPONENTS ogr) also gives kvoronoi::ogr, for GIS layers.
include(CMakeFindDependencyMacro)

macro(_kvoronoi_find_with_pkg_config name module)
  pkg_check_modules(${name} QUIET IMPORTED_TARGET ${module})
  if(NOT ${name}_FOUND)
    set(kvoronoi_FOUND FALSE)
    set(kvoronoi_NOT_FOUND_MESSAGE "pkg-config does not find ${module}. Install its development package.")
    return()
  endif()
endmacro()

find_dependency(Threads)
find_dependency(PkgConfig)
_kvoronoi_find_with_pkg_config(GMPXX gmpxx)
include(${CMAKE_CURRENT_LIST_DIR}/core-targets.cmake)

foreach(_kvoronoi_component IN LISTS kvoronoi_FIND_COMPONENTS)
  if(_kvoronoi_component STREQUAL ogr)
    find_dependency(GDAL)
    find_dependency(SQLite3)
    _kvoronoi_find_with_pkg_config(GEOS geos)
    include(${CMAKE_CURRENT_LIST_DIR}/ogr-targets.cmake)
  elseif(NOT _kvoronoi_component STREQUAL core)
    set(kvoronoi_FOUND FALSE)
    set(kvoronoi_NOT_FOUND_MESSAGE "There is no component ${_kvoronoi_component}. Choose from core and ogr.")
  endif()
endforeach()
