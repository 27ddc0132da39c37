#include "tables/table.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "gis/text.h"
#include "tables/column_type.h"

namespace kvoronoi::ogr {
namespace {

using std::to_string;

constexpr SiteId kRowsPerProgress = 16384;
/// A label of totals begins or ends with one of these.
constexpr std::string_view kTotals =
    " total total: totals totals: totale totaux subtotal sub-total sum sums summe summen suma summa gesamt "
    "gesamtsumme gesamtergebnis ";

/// What some cells say about the decimal mark.
struct MarkEvidence {
  bool point = false;  // Some cell is a number only with this mark.
  bool comma = false;
  bool grouped = false;  // Some cell has both marks, or one of them twice.
  std::string doubtful;  // A cell that is another number with each mark, such as 1,234.

  void weigh(std::string_view cell) {
    const std::optional<double> with_point = parse_coordinate(cell, DecimalMark::point);
    const std::optional<double> with_comma = parse_coordinate(cell, DecimalMark::comma);
    point = point || (with_point && !with_comma);
    comma = comma || (with_comma && !with_point);
    grouped = grouped || cell.find_first_of(".,") != cell.find_last_of(".,");
    if (with_point && with_comma && with_point != with_comma && !doubts_comma()) doubtful = cell;
  }
  bool doubts_comma() const { return doubtful.find(',') != std::string::npos; }
};

class TableReader final : public Reader {
 public:
  TableReader(Table table, const TableOptions& options, const InputOptions& input, Context& context)
      : table_(std::move(table)), options_(options), dataset_(input.dataset), context_(context) {
    if (table_.header.names.empty()) throw Error(dataset_ + " is empty.");
    columns_ = options.chooser.choose(table_.header.names);
    description_ = std::move(table_.description);
    mark_ = options.decimal_mark ? *options.decimal_mark : detect_mark();
    description_.columns_of_degrees = columns_.degrees;
    const bool prj_disagrees = description_.crs && description_.crs->IsProjected();
    if ((!description_.crs || prj_disagrees) && columns_.degrees && starts_within_degrees()) {
      if (prj_disagrees) {
        context.warn("The .prj file beside " + dataset_ +
                     " is ignored: its CRS is projected, and the table has longitudes and latitudes.");
      }
      description_.crs = parse_crs("EPSG:4326", "");
      description_.crs_is_assumed = true;
    }
    start();
    if (!input.where.empty()) compile_filter(input.where);
  }

  /// Types take a pass of their own, which a run that needs no attribute is spared.
  const OGRFeatureDefn& fields() override {
    if (!feature_) {
      const SiteId position = id_;
      detect_fields();
      for (start(); id_ < position && next_row();) {
      }
    }
    return *feature_->GetDefnRef();
  }

  void rewind(const std::vector<int>& wanted_fields) override {
    if (!wanted_fields.empty()) fields();
    wanted_ = wanted_fields;
    start();
  }

  bool next(Location& location) override {
    do {
      if (!next_row()) return false;
    } while (filter_ && !passes_filter());
    location.id = id_;
    location.points.clear();
    if (!grouped_) {
      check_mark(cell(columns_.x));
      check_mark(cell(columns_.y));
    }
    try {
      columns_.locate(cell(columns_.x), cell(columns_.y), mark_, location);
    } catch (const BadFeature& fault) {
      throw Error(table_.rows->where() + " " + fault.what());
    }
    if (location.points.size() != 1 || !holds_totals(location.points[0])) return true;
    if (std::exchange(last_totals_, std::max(last_totals_, id_)) < id_)
      context_.warn(table_.rows->where() + " holds the totals of the rows above it, and is skipped.");
    return next(location);
  }

  const OGRFeature& attributes() override {
    for (const int field : wanted_) set_field(field);
    return *feature_;
  }

 private:
  struct Field {
    std::size_t column;
    ColumnType type;
  };

  std::string_view cell(std::size_t column) const { return column < cells_.size() ? cells_[column] : ""; }
  std::size_t width() const { return table_.header.names.size(); }

  void start() {
    table_.rows->rewind();
    for (std::size_t i = 0; i < table_.header.rows_before_data; ++i) table_.rows->next(cells_);
    id_ = 0;
    sum_ = {};
    fewest_cells_ = width();
    while (table_.header.names[fewest_cells_ - 1].empty() && fewest_cells_ > 1) --fewest_cells_;
  }

  bool next_row() {
    if (!table_.rows->next(cells_)) return false;
    ++id_;
    for (std::size_t i = width(); i < cells_.size(); ++i) {
      if (cells_[i].empty()) continue;
      throw Error(table_.rows->where() + " has " + to_string(cells_.size()) + " cells, but the header has " +
                  to_string(width()) + ". Put quotes around a cell that holds the separator.");
    }
    if (table_.rows->ends_abruptly() &&
        (cells_.size() < fewest_cells_ || cell(columns_.x).empty() != cell(columns_.y).empty())) {
      throw Error(table_.rows->where() +
                  " stops in the middle, so the file seems cut short. If it is whole, "
                  "end it with a line break.");
    }
    fewest_cells_ = std::min(fewest_cells_, cells_.size());
    return true;
  }

  /// Whether the row adds up the places above it. Its label alone could be a place's name.
  bool holds_totals(Point point) {
    const auto close = [](double a, double b) { return std::abs(a - b) <= 1e-6 * std::abs(a); };
    const auto is_label = [](std::string_view cell) {
      const std::string text = lower_case(cell);
      return is_among(text.substr(0, text.find_first_of(" :")), kTotals) ||
             is_among(text.substr(text.rfind(' ') + 1), kTotals);
    };
    if (id_ > 2 && close(point.x, sum_.x) && close(point.y, sum_.y) &&
        std::any_of(cells_.begin(), cells_.end(), is_label))
      return true;
    sum_ = {sum_.x + point.x, sum_.y + point.y};
    return false;
  }

  /// For the passes that we make ourselves.
  bool next_row_with_progress() {
    if (id_ % kRowsPerProgress == kRowsPerProgress - 1) context_.progress(Stage::reading, -1);
    return next_row();
  }

  /// 52.123 among decimal commas is more likely a slip than 52123, unless the table groups its thousands.
  void check_mark(std::string_view coordinate) const {
    const DecimalMark other = other_than(mark_);
    if (coordinate.find(static_cast<char>(other)) == std::string_view::npos) return;
    if (parse_number(coordinate, other) && parse_coordinate(coordinate, mark_)) fail_on_doubt(coordinate);
  }

  [[noreturn]] void fail_on_doubt(std::string_view number) const {
    throw Error("The number format of " + dataset_ + " is ambiguous: in " + quote(number) +
                " the mark may set off decimals or thousands. Name the decimal mark with --oo DECIMAL=POINT "
                "or --oo DECIMAL=COMMA.");
  }

  /// The first coordinate that leaves no doubt decides. Failing that, the other columns and the separator do.
  DecimalMark detect_mark() {
    MarkEvidence coordinates;
    MarkEvidence others;
    for (start(); next_row_with_progress();) {
      for (std::size_t i = 0; i < cells_.size(); ++i) {
        if (cells_[i].find_first_of(".,") == std::string_view::npos) continue;
        (i == columns_.x || i == columns_.y ? coordinates : others).weigh(cells_[i]);
      }
      grouped_ = coordinates.grouped;
      if (coordinates.point) return DecimalMark::point;
      if (coordinates.comma) return DecimalMark::comma;
    }
    const bool semicolons = table_.separator == ';';
    const bool others_use_comma = others.comma && !others.point && table_.separator != ',';
    if (coordinates.doubtful.empty()) {
      return others_use_comma || (semicolons && others.doubts_comma() && !others.point) ? DecimalMark::comma
                                                                                        : DecimalMark::point;
    }
    // Degrees have no thousands, and semicolons are used where the comma is the decimal mark.
    if (coordinates.doubts_comma()) {
      if (columns_.degrees || others_use_comma || (semicolons && !others.point)) return DecimalMark::comma;
    } else if (columns_.degrees || !others_use_comma || !table_.separator) {
      return DecimalMark::point;
    }
    fail_on_doubt(coordinates.doubtful);
  }

  bool starts_within_degrees() {
    for (start(); next_row_with_progress();) {
      const std::optional<double> x = parse_coordinate(cell(columns_.x), mark_);
      const std::optional<double> y = parse_coordinate(cell(columns_.y), mark_);
      if (x && y) return std::abs(*x) <= 360 && std::abs(*y) <= 90;
    }
    return false;
  }

  ColumnType initial_type(std::size_t column) const {
    if (column == columns_.x || column == columns_.y) {
      return columns_.wkt() ? ColumnType::of_text() : ColumnType::of_coordinates(mark_);
    }
    const bool declared_text = column < table_.text_columns.size() && table_.text_columns[column];
    if (declared_text || !options_.detect_types) return ColumnType::of_text();
    return ColumnType(mark_);
  }

  void detect_fields() {
    std::vector<ColumnType> types;
    std::vector<bool> used(width());
    for (std::size_t i = 0; i < width(); ++i) types.push_back(initial_type(i));
    for (start(); next_row_with_progress();) {
      for (std::size_t i = 0; i < std::min(width(), cells_.size()); ++i) {
        types[i].widen_for(cells_[i]);
        if (!cells_[i].empty()) used[i] = true;
      }
    }
    description_.size_hint = id_;
    description_.encoding_is_guessed = table_.rows->guessed_encoding();

    auto* definition = new OGRFeatureDefn(description_.name.c_str());  // The feature will own it.
    const std::vector<std::string> names = table_.header.field_names();
    for (std::size_t i = 0; i < width(); ++i) {
      if (table_.header.names[i].empty() && !used[i]) continue;
      if ((i == columns_.x || i == columns_.y) && !options_.keep_coordinate_columns) continue;
      OGRFieldDefn field(names[i].c_str(), OFTString);
      types[i].describe(field);
      definition->AddFieldDefn(&field);
      fields_.push_back({i, types[i]});
    }
    feature_ = std::make_unique<OGRFeature>(definition);
  }

  void set_field(int index) {
    const Field& field = fields_[static_cast<std::size_t>(index)];
    field.type.set(*feature_, index, cell(field.column));
  }

  void compile_filter(const std::string& where) {
    fields();
    const ErrorTrap trap;
    filter_ = std::make_unique<OGRFeatureQuery>();
    if (filter_->Compile(feature_->GetDefnRef(), where.c_str()) != OGRERR_NONE) fail_to_filter(where, trap);
  }

  bool passes_filter() {
    for (int i = 0; i < feature_->GetFieldCount(); ++i) set_field(i);
    feature_->SetFID(id_);
    if (filter_->Evaluate(feature_.get()) != 0) return true;
    sum_.x += parse_coordinate(cell(columns_.x), mark_).value_or(0);
    sum_.y += parse_coordinate(cell(columns_.y), mark_).value_or(0);
    return false;
  }

  Table table_;
  const TableOptions options_;
  const std::string dataset_;
  Context& context_;
  CoordinateColumns columns_;
  DecimalMark mark_ = DecimalMark::point;
  bool grouped_ = options_.decimal_mark.has_value();  // The other mark is known to group thousands.

  std::vector<Field> fields_;
  std::unique_ptr<OGRFeature> feature_;
  std::unique_ptr<OGRFeatureQuery> filter_;

  std::vector<int> wanted_;
  Cells cells_;
  SiteId id_ = 0;
  std::size_t fewest_cells_ = 0;
  Point sum_{};
  SiteId last_totals_ = 0;  // The last such row that has been reported, in any pass.
};

}  // namespace

std::unique_ptr<Reader> read_table(Table table, const TableOptions& options, const InputOptions& input,
                                   Context& context) {
  table.description.fields_take_a_pass = true;
  return std::make_unique<TableReader>(std::move(table), options, input, context);
}

}  // namespace kvoronoi::ogr
