#include "kvoronoi/ogr/host.h"

#include <cpl_string.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "gis/text.h"

namespace kvoronoi::ogr {
namespace {

void refuse_to_replace(const HostLayer& input, const HostOutput& output) {
  std::error_code missing;
  if (!std::filesystem::equivalent(input.file, output.file, missing) ||
      (output.update && input.table != "*" && !EQUAL(output.table.c_str(), input.table.c_str())))
    return;
  throw UsageError("output", "The output would replace the layer " + input.name + " in " + output.file +
                                 ". Choose another name.");
}

/// One of the job's options of Group::output, or null if it has none.
const char* option_of_output(const Job& job) {
  return !job.layers.single_layer.empty()               ? "nln"
         : !job.output.layer_creation_options.empty()   ? "lco"
         : !job.output.dataset_creation_options.empty() ? "dsco"
         : job.output.first_fid != 1                    ? "first-fid"
                                                        : nullptr;
}

}  // namespace

void set_parameter(Job& job, const OptionSpec& option, std::string text) {
  if (option.name == "memory") {
    text = std::string(trimmed(text));
    if (!text.empty() && '0' <= text.back() && text.back() <= '9') text += 'M';
  }
  if (const std::size_t bracket = text.find('[');
      option.name == "extent" && text.ends_with(']') && bracket != text.npos) {
    job.layers.extent_crs = text.substr(bracket + 1, text.size() - bracket - 2);
    text.erase(bracket);
  }
  // native:voronoipolygons has a TOLERANCE too, which its callers leave at 0.
  if (text.empty() || (option.name == "tolerance" && CPLAtof(text.c_str()) == 0)) return;
  if (option.type != OptionSpec::Type::list) return option.set(job, text);
  const CPLStringList items(CSLTokenizeString2(text.c_str(), " \t", CSLT_HONOURSTRINGS));
  for (int i = 0; i < items.size(); ++i) option.set(job, items[i]);
}

int percent_done(Stage stage, double done) {
  constexpr std::array kStarts = {0, 25, 35, 100};
  const auto i = static_cast<std::size_t>(stage);
  return kStarts[i] + static_cast<int>(std::clamp(done, 0.0, 1.0) * (kStarts[i + 1] - kStarts[i]));
}

void run_for_host(Job job, std::span<const HostLayer> inputs, const HostOutput& output, Context& context,
                  const std::function<void(Layers&)>& write) {
  validate(job.options);
  for (const HostLayer& input : inputs) refuse_to_replace(input, output);
  const char* option = option_of_output(job);
  if (option != nullptr && output.file.empty())
    throw UsageError(option, "This is for an output that is a file. Choose one, or leave this out.");
  std::string& name = job.layers.single_layer;
  if (!name.empty() && !output.table.empty())
    throw UsageError("nln", "The output names its table already. Leave this out.");

  if (option != nullptr || (lower_case(output.file).ends_with(".gpkg") && !output.file.starts_with("/vsi"))) {
    if (name.empty())
      name = output.table.empty() ? std::filesystem::path(output.file).stem().string() : output.table;
    job.output.dataset = output.file;
    job.output.overwrite = true;
    job.output.update = output.update;
    job.output.for_host = true;
    run(job, context);
    return;
  }
  name = "output";
  const std::unique_ptr<PointLayer> points = open_points(job.input, job.options, context);
  Layers layers(*points, job.options, job.layers, context);
  layers.diagram();  // The host destroys the previous output, so the input gets its chance to fail first.
  write(layers);
}

}  // namespace kvoronoi::ogr
