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

kvoronoi_add_test(record_store_test.cpp)
add_subdirectory(ogr/read)
