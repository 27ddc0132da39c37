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

find_package(PkgConfig REQUIRED)
pkg_check_modules(GEOS REQUIRED IMPORTED_TARGET geos>=3.10)
add_library(test_support STATIC support/features.cpp support/oracle.cpp support/shapes.cpp)
target_include_directories(test_support PUBLIC .)
target_link_libraries(test_support PUBLIC kvoronoi::core PkgConfig::GMPXX)

kvoronoi_add_test(api_test.cpp test_support)
kvoronoi_add_test(geometry/exactness_test.cpp test_support)
kvoronoi_add_test(diagram/edges_test.cpp test_support)
kvoronoi_add_test(diagram/cells_test.cpp test_support PkgConfig::GEOS)
kvoronoi_add_test(tiled/tiled_test.cpp test_support)
kvoronoi_add_test(scan/scan_test.cpp test_support)
kvoronoi_add_test(record_store_test.cpp)
add_subdirectory(ogr/read)
add_subdirectory(ogr/write)
add_subdirectory(cli)
add_subdirectory(qgis)
kvoronoi_add_python_test(cli/parts_test.py)
kvoronoi_add_python_test(dask/runner_test.py)
# Programs that were built without a sanitizer cannot take in code that was built with one.
if(NOT KVORONOI_SANITIZE)
  kvoronoi_add_python_test(gdal/driver_test.py)
endif()
