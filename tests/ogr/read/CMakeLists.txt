kvoronoi_add_test(point_layer_test.cpp kvoronoi::ogr)
kvoronoi_add_test(table_test.cpp kvoronoi::ogr)

# Needs clang; docs/input.md has the commands.
add_executable(table_fuzzer EXCLUDE_FROM_ALL table_fuzzer.cpp)
target_link_libraries(table_fuzzer PRIVATE kvoronoi::ogr)
target_link_options(table_fuzzer PRIVATE -fsanitize=fuzzer)
