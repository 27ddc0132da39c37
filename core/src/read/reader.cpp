#include "read/reader.h"

#include "gis/text.h"

namespace kvoronoi::ogr {

std::unique_ptr<Reader> open_reader(const InputOptions& input, Context& context) {
  std::error_code error;
  if (input.dataset.find("/vsistdin") != std::string::npos ||
      std::filesystem::is_fifo(input.dataset, error)) {
    throw Error("The input is read more than once, so it cannot be a pipe. Save it to a file first.");
  }
  return is_text_table(input.dataset) ? open_text_table(input, context) : open_dataset(input, context);
}

void fail_to_find_layer(const InputOptions& input, const std::vector<std::string>& layers) {
  throw UsageError(
      "layer", input.dataset + " has no layer " + quote(input.layer) + ". It has " + quote_all(layers) + ".");
}

void fail_to_choose_layer(const InputOptions& input, const std::vector<std::string>& point_layers) {
  throw Error(input.dataset + " has several point layers: " + quote_all(point_layers) +
              ". Choose one with --layer.");
}

void fail_to_filter(const std::string& where, const ErrorTrap& trap) {
  throw UsageError("where", "Cannot filter by " + quote(where) + ": " + trap.failure());
}

}  // namespace kvoronoi::ogr
