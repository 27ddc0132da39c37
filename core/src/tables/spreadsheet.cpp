// Spreadsheets. GDAL gives their cells as text, so that titles, headers and numbers follow the rules of
// tables.
#include <cpl_minixml.h>
#include <ogrsf_frmts.h>

#include <algorithm>
#include <atomic>

#include "gis/text.h"
#include "tables/archive.h"
#include "tables/table.h"

namespace kvoronoi::ogr {
namespace {

class SheetRows final : public Rows {
 public:
  SheetRows(std::shared_ptr<GDALDataset> book, OGRLayer& sheet, std::string file)
      : book_(std::move(book)), sheet_(sheet), file_(std::move(file)) {}

  void rewind() override { sheet_.ResetReading(); }

  bool next(Cells& cells) override {
    do {
      const OGRFeatureUniquePtr row(sheet_.GetNextFeature());
      if (!row) return false;
      number_ = row->GetFID();
      texts_.clear();
      for (int i = 0; i < row->GetFieldCount(); ++i) texts_.emplace_back(trimmed(row->GetFieldAsString(i)));
      cells.assign(texts_.begin(), texts_.end());
    } while (std::all_of(cells.begin(), cells.end(), [](std::string_view cell) { return cell.empty(); }));
    starts_with_hash = texts_[0].starts_with('#');
    return true;
  }

  std::string where() const override {
    return "Row " + std::to_string(number_) + " of sheet " + quote(sheet_.GetName()) + " in " + file_;
  }

 private:
  std::shared_ptr<GDALDataset> book_;
  OGRLayer& sheet_;
  std::string file_;
  GIntBig number_ = 0;
  std::vector<std::string> texts_;
};

/// Excel for the Mac used to count days from 1904. GDAL counts from 1900 whatever the workbook says.
bool counts_days_from_1904(const std::string& file) {
  const ErrorTrap quiet;
  const CPLXMLTreeCloser workbook(CPLParseXMLFile(in_zip(file, "xl/workbook.xml").c_str()));
  return workbook && CPLTestBool(CPLGetXMLValue(workbook.get(), "=workbook.workbookPr.date1904", "0"));
}

/// GDAL glues the phonetic guides of Japanese text, <rPh>, to the text itself. If a workbook has any, this
/// returns the name of a copy in memory without them.
std::string without_phonetic_guides(const std::string& file, const std::vector<std::string>& members) {
  const auto content = [&](const std::string& member) {
    GByte* bytes = nullptr;
    vsi_l_offset size = 0;
    if (VSIIngestFile(nullptr, in_zip(file, member).c_str(), &bytes, &size, -1) == 0) return std::string();
    const std::unique_ptr<GByte, decltype(&VSIFree)> owner(bytes, VSIFree);
    return std::string(reinterpret_cast<const char*>(bytes), size);
  };
  if (std::ranges::none_of(members, [&](const std::string& member) {
        return member.ends_with(".xml") && content(member).find("<rPh ") != std::string::npos;
      }))
    return file;
  static std::atomic<int> copies = 0;
  std::string copy = "/vsimem/kvoronoi-" + std::to_string(++copies) + ".xlsx";
  void* zip = CPLCreateZip(copy.c_str(), nullptr);
  for (const std::string& member : members) {
    const std::string text = content(member);
    CPLCreateFileInZip(zip, member.c_str(), nullptr);
    for (std::size_t at = 0; at < text.size();) {
      const std::size_t guide = std::min(text.find("<rPh ", at), text.size());
      CPLWriteFileInZip(zip, &text[at], static_cast<int>(guide - at));
      at = std::min(text.find("</rPh>", guide), text.size()) + 6;
    }
    CPLCloseFileInZip(zip);
  }
  CPLCloseZip(zip);
  return copy;
}

}  // namespace

std::vector<std::unique_ptr<Reader>> open_spreadsheet(const char* driver, const InputOptions& input,
                                                      Context& context) {
  const TableOptions options(input, context);
  // No row is to be a header, and no cell a number. Sheets are loaded when first read, by find_header().
  const CPLConfigOptionSetter no_headers(CPLSPrintf("OGR_%s_HEADERS", driver), "DISABLE", false);
  const CPLConfigOptionSetter no_numbers(CPLSPrintf("OGR_%s_FIELD_TYPES", driver), "STRING", false);
  const ErrorTrap trap;
  const std::vector<std::string> members =
      EQUAL(driver, "XLS") ? std::vector<std::string>() : members_of(input.dataset);
  const std::string file = without_phonetic_guides(input.dataset, members);
  const std::shared_ptr<GDALDataset> book(GDALDataset::Open(file.c_str(), GDAL_OF_VECTOR),
                                          [file, is_copy = file != input.dataset](GDALDataset* opened) {
                                            GDALClose(opened);
                                            if (is_copy) VSIUnlink(file.c_str());
                                          });
  if (!book) trap.fail("Cannot open " + input.dataset, "It may be damaged or cut short.");

  std::vector<std::string> all_names, point_names;
  std::vector<Table> tables;
  for (OGRLayer* sheet : book->GetLayers()) {
    all_names.emplace_back(sheet->GetName());
    if (names_one_layer(input) && !EQUAL(input.layer.c_str(), sheet->GetName())) continue;
    Table& table = tables.emplace_back();
    table.rows = std::make_unique<SheetRows>(book, *sheet, input.dataset);
    table.header = find_header(*table.rows, options);
    table.description.name = sheet->GetName();
    table.description.files = {input.dataset};
    if (table.header.has_coordinates) point_names.push_back(table.description.name);
  }
  trap.check("Cannot read " + input.dataset, "It may be damaged or cut short.");
  if (all_names.empty()) throw Error(input.dataset + " is empty.");
  if (tables.empty()) fail_to_find_layer(input, all_names);
  if (point_names.size() > 1 && input.layer != "*") fail_to_choose_layer(input, point_names);
  if (EQUAL(driver, "XLSX") && counts_days_from_1904(input.dataset)) {
    context.warn(input.dataset +
                 " uses the 1904 date system, so its dates may be read four years early. Save it as CSV to "
                 "keep them.");
  }
  std::vector<std::unique_ptr<Reader>> readers;
  for (Table& table : tables) {
    // Where no sheet has coordinates, the first that is not empty explains what is missing.
    const bool explains = point_names.empty() && (!table.header.names.empty() || &table == &tables.back());
    if (table.header.has_coordinates || explains)
      readers.push_back(read_table(std::move(table), options, input, context));
  }
  return readers;
}

}  // namespace kvoronoi::ogr
