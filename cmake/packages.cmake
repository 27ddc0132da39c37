# One Debian package for each component, so that a server need not take Qt, nor a desktop Dask.

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The kvoronoi project")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/packages)
set(CPACK_STRIP_FILES ON)
set(CPACK_VERBATIM_VARIABLES ON)
# Else the packages' folders would follow the builder's umask.
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
    OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)

# dpkg-shlibdeps finds the libraries that a component links to. Its other dependencies follow the description.
function(kvoronoi_package component name description)
  string(TOUPPER ${component} key)
  list(JOIN ARGN ", " depends)
  set(CPACK_DEBIAN_${key}_PACKAGE_NAME ${name} PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_DESCRIPTION "${description}" PARENT_SCOPE)
  set(CPACK_DEBIAN_${key}_PACKAGE_DEPENDS "${depends}" PARENT_SCOPE)
endfunction()

set(base "kvoronoi (= ${PROJECT_VERSION})")
kvoronoi_package(command kvoronoi "The command, the GDAL driver and the manual.")
kvoronoi_package(dask kvoronoi-dask "The runner for Dask clusters."
                 ${base} "python3 (>= 3.10)" python3-distributed)
kvoronoi_package(gui kvoronoi-gui "The stand-alone dialog." ${base} qt6-qpa-plugins libqt6svg6)
kvoronoi_package(qgis qgis-plugin-kvoronoi "The QGIS plugin." ${base} qgis python3-qgis)
kvoronoi_package(dev libkvoronoi-dev "The static libraries, their headers and examples."
                 ${base} pkg-config libgmp-dev libgdal-dev libgeos-dev libproj-dev libsqlite3-dev)
set(CPACK_DEBIAN_COMMAND_PACKAGE_SUGGESTS gdal-bin)
set(CPACK_DEBIAN_DASK_PACKAGE_ARCHITECTURE all)
set(CPACK_DEBIAN_DEV_PACKAGE_SECTION libdevel)

include(CPack)
