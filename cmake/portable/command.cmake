# The self-contained command, on the static libraries that scripts/build-libraries has put in CMAKE_PREFIX_PATH.
set(CMAKE_FIND_PACKAGE_PREFER_CONFIG ON)
set(ENV{PKG_CONFIG_LIBDIR} ${CMAKE_PREFIX_PATH}/lib/pkgconfig)
set(ENV{PKG_CONFIG_PATH} "")
include(CMakePushCheckState) # GDAL's package uses it, and does not include it.
if(WIN32)
  add_compile_definitions(NOMINMAX _WIN32_WINNT=0x0A00)
  # GCC cannot align its stack for AVX on Windows, so no instruction may count on that.
  add_compile_options(-Wa,-muse-unaligned-vector-move)

  # GCC 12.2 writes a path as UTF-8, but reads one in the C locale. A mended copy of its header takes its place.
  find_file(PATH_HEADER bits/fs_path.h PATHS ${CMAKE_CXX_IMPLICIT_INCLUDE_DIRECTORIES} NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(READ ${PATH_HEADER} text)
  string(REPLACE "std::codecvt<wchar_t, char, std::mbstate_t>" "std::codecvt_utf8_utf16<wchar_t>" text "${text}")
  file(CONFIGURE OUTPUT mended/bits/fs_path.h CONTENT "@text@" @ONLY)
  include_directories(SYSTEM ${PROJECT_BINARY_DIR}/mended)
endif()

add_subdirectory(core)
add_subdirectory(cli)

set(system ${PROJECT_SOURCE_DIR}/core/src/system)
set_property(SOURCE cli/main.cpp TARGET_DIRECTORY kvoronoi PROPERTY COMPILE_DEFINITIONS main=kvoronoi_main)
target_sources(kvoronoi PRIVATE ${system}/portable/main.cpp)
target_include_directories(kvoronoi PRIVATE ${system}/..)
if(WIN32)
  enable_language(RC)
  target_sources(kvoronoi PRIVATE ${system}/windows/command.rc)
  target_link_options(kvoronoi PRIVATE LINKER:--stack,8388608,--no-insert-timestamp,--undefined=hypot,--undefined=memcpy)
else()
  target_sources(kvoronoi PRIVATE ${system}/portable/arc4random.cpp)
  target_link_options(kvoronoi PRIVATE LINKER:--gc-sections)
endif()

install(TARGETS kvoronoi DESTINATION bin COMPONENT portable)
install(FILES ${CMAKE_PREFIX_PATH}/share/proj/proj.db DESTINATION bin/data COMPONENT portable)
