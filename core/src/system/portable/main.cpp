// Where the self-contained command starts. The build renames the command's own main() to kvoronoi_main().
#include <cstdio>

#include "system/platform.h"

int kvoronoi_main(int argc, char** argv);

int main(int argc, char** argv) {
  namespace platform = kvoronoi::platform;
  std::vector<std::string> words = platform::start_in_utf8(argc, argv);

  const std::filesystem::path data = platform::program_file().parent_path() / "data";
  if (std::error_code missing; !std::filesystem::exists(data / "proj.db", missing)) {
    std::fprintf(stderr, "kvoronoi: error: %s is missing. Keep the folder data beside the command.\n",
                 (data / "proj.db").string().c_str());
    return 1;
  }
  // QGIS and conda set these for their own GDAL and PROJ, whose data and plugins do not fit ours.
  for (const char* name : {"PROJ_DATA", "PROJ_LIB", "GDAL_DATA", "GDAL_PYTHON_DRIVER_PATH"})
    platform::set_environment(name, data.string());
  platform::set_environment("GDAL_DRIVER_PATH", "disable");
  platform::set_environment("GDAL_FILENAME_IS_UTF8", "YES");
  platform::set_environment("PROJ_NETWORK", "OFF");

  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  return kvoronoi_main(static_cast<int>(words.size()), arguments.data());
}
