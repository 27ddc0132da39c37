find_package(GDAL 3.6 REQUIRED)

add_library(kvoronoi_ogr STATIC gdal.cpp option_table.cpp text.cpp)
add_library(kvoronoi::ogr ALIAS kvoronoi_ogr)
target_include_directories(kvoronoi_ogr PRIVATE ${PROJECT_SOURCE_DIR}/core/src)
target_link_libraries(kvoronoi_ogr PUBLIC kvoronoi::core GDAL::GDAL)

add_subdirectory(read)
add_subdirectory(write)
