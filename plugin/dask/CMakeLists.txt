configure_file(kvoronoi_dask.py ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/kvoronoi-dask COPYONLY)
