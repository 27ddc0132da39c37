if(NOT TARGET kvoronoi_qgis)
  return()
endif()

# These go through QGIS's Python bindings, since that is how QGIS itself reaches the plugin.
find_program(QGIS_PYTHON python3 HINTS /usr/bin DOC "The Python that QGIS uses")
foreach(name provider process desktop)
  add_test(NAME qgis/${name} COMMAND ${QGIS_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/${name}_test.py)
  set_tests_properties(qgis/${name} PROPERTIES TIMEOUT 600 ENVIRONMENT KVORONOI_BUILD=${PROJECT_BINARY_DIR})
endforeach()
