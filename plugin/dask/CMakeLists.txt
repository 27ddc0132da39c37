configure_file(kvoronoi_dask.py ${CMAKE_RUNTIME_OUTPUT_DIRECTORY}/kvoronoi-dask COPYONLY)
install(PROGRAMS kvoronoi_dask.py TYPE BIN RENAME kvoronoi-dask COMPONENT dask)
