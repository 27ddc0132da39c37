#include "write/sources.h"

#include <algorithm>

#include "system/files.h"

namespace kvoronoi::ogr {

namespace fs = std::filesystem;

Sources::Sources(const InputOptions& input, const Clip& clip, fs::path prj)
    : input_(input), clip_(clip), prj_(std::move(prj)) {
  add("input", input_.dataset, input_.layer);
  add("mask", clip.dataset, clip.layer);
}

void Sources::add(const std::string& role, const std::string& dataset, const std::string& layer) {
  for (Origin& origin : origins_of(dataset, layer)) {
    if (role == "input" && origin.file == input_.dataset) origin.open_options = input_.open_options;
    sources_.push_back({role, std::move(origin)});
  }
}

void Sources::add_opened(const PointLayer& points, const MaskPlace& mask) {
  sources_.clear();
  add_files("input", input_.dataset, points.files(), input_.layer == "*" ? "*" : points.name());
  add_files("mask", clip_.dataset, mask.files, mask.layer.empty() ? clip_.layer : mask.layer);
}

void Sources::add_files(const std::string& role, const std::string& dataset, std::vector<fs::path> files,
                        const std::string& layer) {
  // In a folder of Shapefiles, the other layers' files may be earlier outputs.
  const auto of_other_layer = [&](const fs::path& file) { return file.stem() != layer; };
  if (std::error_code missing;
      fs::is_directory(dataset, missing) && !std::ranges::all_of(files, of_other_layer))
    std::erase_if(files, of_other_layer);
  add(role, dataset, layer);
  for (const fs::path& file : files) add(role, file.string(), layer);
}

std::optional<std::string> Sources::owner_of(const fs::path& file) const {
  return owner_of([&](const Origin& origin) { return origin.lies_in(file); });
}

std::optional<std::string> Sources::owner_of(const Test& test) const {
  for (const auto& [role, origin] : sources_) {
    if (test(origin)) return role;
  }
  return std::nullopt;
}

bool Sources::would_mislabel_input(const fs::path& file) const {
  std::error_code error;
  return !prj_.empty() && real_path(prj_, error) == file;
}

}  // namespace kvoronoi::ogr
