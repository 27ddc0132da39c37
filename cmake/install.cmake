# Installs the library and the manual. Each front installs itself, and names its component.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/kvoronoi)
foreach(name core ogr)
  set_target_properties(kvoronoi_${name} PROPERTIES EXPORT_NAME ${name})
  install(TARGETS kvoronoi_${name} EXPORT ${name}-targets COMPONENT dev
          INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
  install(EXPORT ${name}-targets NAMESPACE kvoronoi:: DESTINATION ${package_folder} COMPONENT dev)
endforeach()
write_basic_package_version_file(kvoronoi-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/kvoronoi-config.cmake ${PROJECT_BINARY_DIR}/kvoronoi-config-version.cmake
        DESTINATION ${package_folder} COMPONENT dev)
install(DIRECTORY core/include/kvoronoi TYPE INCLUDE COMPONENT dev)
install(DIRECTORY examples TYPE DOC COMPONENT dev)

install(DIRECTORY docs TYPE DOC COMPONENT command)
install(FILES README.md TYPE DOC COMPONENT command)
install(FILES LICENSE TYPE DOC RENAME copyright COMPONENT command)
install(DIRECTORY resources/samples DESTINATION ${CMAKE_INSTALL_DOCDIR} COMPONENT command PATTERN *.py EXCLUDE)
