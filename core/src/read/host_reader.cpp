#include <ogrsf_frmts.h>

#include <utility>

#include "gis/gdal.h"
#include "kvoronoi/ogr/host.h"
#include "tables/coordinates.h"

namespace kvoronoi::ogr {

struct HostReader::State {
  const Context& context;
  std::uint64_t unseen = 0;  // Of the features that the host has counted, in the first pass.
  GDALDatasetUniquePtr file{};
  OGRLayer* table = nullptr;
  Definition fields{new OGRFeatureDefn()};
  std::unique_ptr<OGRFeature> record{};
};

HostReader::HostReader(const HostLayer& layer, const InputOptions& input, const Context& context)
    : state_(new State{context}) {
  state_->fields->Reference();
  description_.name = layer.name;
  if (!layer.file.empty()) description_.files = {layer.file};
  description_.fid_column = layer.fid_column;
  if (layer.count && input.where.empty()) description_.size_hint = state_->unseen = *layer.count;
  description_.can_fetch = true;
  description_.files_hold_everything = false;  // There are edits, filters and selections.
  if (!layer.crs.empty()) description_.crs = parse_crs(layer.crs, "input");
  if (layer.table.empty()) return;
  // QGIS makes a widget of a domain, and does not tell the domain itself.
  const ErrorTrap quiet;
  const char* const with_domains[] = {"GPKG", "OpenFileGDB", "FileGDB", nullptr};
  state_->file.reset(GDALDataset::Open(layer.file.c_str(), GDAL_OF_VECTOR, with_domains));
  if (state_->file) state_->table = state_->file->GetLayerByName(layer.table.c_str());
}

HostReader::~HostReader() = default;

const OGRFeatureDefn& HostReader::fields() { return *state_->fields; }

const OGRFieldDomain* HostReader::domain(const std::string& name) const {
  return state_->file->GetFieldDomain(name);
}

bool HostReader::next(Location& location) {
  location.points.clear();
  if (next_row(location)) {
    if (state_->unseen > 0) --state_->unseen;
    return true;
  }
  if (std::exchange(state_->unseen, 0) > 0) {
    state_->context.warn(description_.name + " should have " +
                         std::to_string(description_.size_hint.value_or(0)) +
                         " features, but gave fewer. Check that its source is not damaged.");
  }
  return false;
}

void HostReader::add_field(OGRFieldDefn& field) {
  OGRLayer* table = state_->table;
  if (const int stored = table == nullptr ? -1 : table->FindFieldIndex(field.GetNameRef(), TRUE); stored >= 0)
    field.SetDomainName(table->GetLayerDefn()->GetFieldDefn(stored)->GetDomainName());
  state_->fields->AddFieldDefn(&field);
}

OGRFeature& HostReader::record() {
  if (!state_->record) state_->record = std::make_unique<OGRFeature>(state_->fields.get());
  return *state_->record;
}

void HostReader::place(std::span<const unsigned char> wkb, Location& location) const try {
  OGRGeometry* parsed = nullptr;
  OGRGeometryFactory::createFromWkb(wkb.data(), nullptr, &parsed, wkb.size());
  const OGRGeometryUniquePtr geometry(parsed);
  if (!geometry) throw BadFeature("has a geometry that cannot be read.");
  locate(*geometry, location);
} catch (const BadFeature& fault) {
  throw Error("Feature " + std::to_string(location.id) + " of " + description_.name + " " + fault.what());
}

}  // namespace kvoronoi::ogr
