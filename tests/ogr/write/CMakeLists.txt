kvoronoi_add_test(geopackage_test.cpp kvoronoi_test_command)
kvoronoi_add_test(layers_test.cpp kvoronoi_test_command kvoronoi::ogr)
kvoronoi_add_test(staging_test.cpp kvoronoi::ogr)
