target_sources(kvoronoi_ogr PRIVATE)
