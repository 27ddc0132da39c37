find_package(GDAL REQUIRED)

add_library(kvoronoi_test_command STATIC ../support/command.cpp)
target_include_directories(kvoronoi_test_command PUBLIC ${PROJECT_SOURCE_DIR}/tests)
target_compile_definitions(kvoronoi_test_command
  PRIVATE KVORONOI_COMMAND="$<TARGET_FILE:kvoronoi>"
  PUBLIC KVORONOI_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(kvoronoi_test_command PRIVATE -O1)
target_link_libraries(kvoronoi_test_command PUBLIC Qt6::Core kvoronoi::core GDAL::GDAL)
add_dependencies(kvoronoi_test_command kvoronoi)

kvoronoi_add_test(input_test.cpp kvoronoi_test_command)
kvoronoi_add_test(output_test.cpp kvoronoi_test_command)
kvoronoi_add_test(safety_test.cpp kvoronoi_test_command)
