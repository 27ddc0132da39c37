find_package(Qt6 REQUIRED COMPONENTS Test)

# kvoronoi_add_test(FILE [LIBRARY...]) makes the Qt Test in FILE, which ends by including its own .moc,
# a CTest test named after its folder and itself. Tests see the core's private headers.
function(kvoronoi_add_test file)
  file(RELATIVE_PATH path ${PROJECT_SOURCE_DIR}/tests ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  string(REGEX REPLACE "_test\\.cpp$" "" name ${path})
  string(REPLACE "/" "_" target "test_${name}")
  add_executable(${target} ${file})
  set_target_properties(${target} PROPERTIES AUTOMOC ON RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR}/tests ${PROJECT_SOURCE_DIR}/core/src)
  target_compile_options(${target} PRIVATE -O1)
  target_link_libraries(${target} PRIVATE Qt6::Test kvoronoi::core ${ARGN})
  add_test(NAME ${name} COMMAND ${target})
  set_tests_properties(${name} PROPERTIES TIMEOUT 600)
endfunction()

# kvoronoi_add_python_test(FILE) does the same for a unittest script, which can import support/.
find_program(KVORONOI_PYTHON python3 HINTS /usr/bin DOC "The Python that has GDAL's bindings and Dask")
function(kvoronoi_add_python_test file)
  string(REGEX REPLACE "_test\\.py$" "" name ${file})
  add_test(NAME ${name} COMMAND ${KVORONOI_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set_tests_properties(${name} PROPERTIES
    TIMEOUT 600 ENVIRONMENT "KVORONOI_BUILD=${PROJECT_BINARY_DIR};PYTHONPATH=${CMAKE_CURRENT_SOURCE_DIR}/support")
endfunction()

find_package(GDAL REQUIRED)
add_library(test_support STATIC support/features.cpp support/oracle.cpp support/shapes.cpp)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC kvoronoi::core PkgConfig::GMPXX)

add_library(test_command STATIC support/command.cpp)
target_include_directories(test_command PUBLIC .)
target_compile_definitions(test_command
  PRIVATE KVORONOI_COMMAND="$<TARGET_FILE:kvoronoi>"
  PUBLIC KVORONOI_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(test_command PRIVATE -O1)
target_link_libraries(test_command PUBLIC Qt6::Core kvoronoi::core GDAL::GDAL)
add_dependencies(test_command kvoronoi)

kvoronoi_add_test(storage/record_store_test.cpp)
kvoronoi_add_test(geometry/exactness_test.cpp test_support)
kvoronoi_add_test(geometry/bounds_test.cpp test_support)
kvoronoi_add_test(diagram/edges_test.cpp test_support)
kvoronoi_add_test(diagram/cells_test.cpp test_support PkgConfig::GEOS)
kvoronoi_add_test(engine/api_test.cpp test_support)
kvoronoi_add_test(engine/reach_test.cpp)
kvoronoi_add_test(engine/tiled_test.cpp test_support)
kvoronoi_add_test(engine/scan_test.cpp test_support)

kvoronoi_add_test(tables/table_test.cpp kvoronoi::ogr)
# Needs clang; docs/architecture.md has the commands.
add_executable(table_fuzzer EXCLUDE_FROM_ALL tables/table_fuzzer.cpp)
target_link_libraries(table_fuzzer PRIVATE kvoronoi::ogr)
target_link_options(table_fuzzer PRIVATE -fsanitize=fuzzer)
kvoronoi_add_test(read/point_layer_test.cpp kvoronoi::ogr)
kvoronoi_add_test(write/geopackage_test.cpp test_command)
kvoronoi_add_test(write/staging_test.cpp kvoronoi::ogr)
kvoronoi_add_test(job/layers_test.cpp test_command kvoronoi::ogr)

kvoronoi_add_test(cli/input_test.cpp test_command)
kvoronoi_add_test(cli/output_test.cpp test_command)
kvoronoi_add_test(cli/safety_test.cpp test_command)
kvoronoi_add_test(ui/dialog_test.cpp kvoronoi_dialog test_command)
set_tests_properties(ui/dialog PROPERTIES ENVIRONMENT QT_QPA_PLATFORM=offscreen)
kvoronoi_add_python_test(cli/parts_test.py)
kvoronoi_add_python_test(dask/runner_test.py)
# Programs that were built without a sanitizer cannot take in code that was built with one.
if(NOT KVORONOI_SANITIZE)
  kvoronoi_add_python_test(gdal/driver_test.py)
  kvoronoi_add_python_test(install/prefix_test.py)
  if(TARGET kvoronoi_qgis)
    kvoronoi_add_python_test(qgis/desktop_test.py)
    kvoronoi_add_python_test(qgis/process_test.py)
    kvoronoi_add_python_test(qgis/provider_test.py)
  endif()
endif()
