// Text tables and spreadsheets as Readers.
#pragma once

#include "kvoronoi/ogr/point_layer.h"

namespace kvoronoi::ogr {

/// Whether the dataset is named as delimited text is. We read that ourselves.
bool is_text_table(const std::string& dataset);
std::unique_ptr<Reader> open_text_table(const InputOptions& input, Context& context);
/// The file that gives such a table its CRS, if it exists.
std::filesystem::path prj_of_text_table(const std::string& dataset);

std::unique_ptr<Reader> open_json_records(const InputOptions& input, Context& context);

/// Opens a spreadsheet, which GDAL's driver of this name reads: one sheet, or for the layer * each with
/// coordinates.
std::vector<std::unique_ptr<Reader>> open_spreadsheet(const char* driver, const InputOptions& input,
                                                      Context& context);

}  // namespace kvoronoi::ogr
