find_package(CLI11 REQUIRED)

add_executable(kvoronoi arguments.cpp help.cpp main.cpp)
target_compile_definitions(kvoronoi PRIVATE KVORONOI_VERSION="${PROJECT_VERSION}")
target_link_libraries(kvoronoi PRIVATE kvoronoi::ogr CLI11::CLI11)
