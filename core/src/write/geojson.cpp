// The features of a GeoJSON collection, one to a line.
#include <cmath>

#include "gis/fields.h"
#include "gis/spelling.h"
#include "write/filler.h"

namespace kvoronoi::ogr {
namespace {

constexpr std::size_t kMostEmptyBytes = 1 << 20;

void append_quoted(std::string& json, std::string_view text) {
  json += '"';
  for (const char c : text) {
    if (static_cast<unsigned char>(c) < ' ') {
      json += CPLSPrintf("\\u%04x", c);
      continue;
    }
    if (c == '"' || c == '\\') json += '\\';
    json += c;
  }
  json += '"';
}

class FeaturePrinter {
 public:
  FeaturePrinter(const OGRFeatureDefn& layer, const Format& format) : format_(format) {
    for (int i = 0; i < layer.GetFieldCount(); ++i) {
      const OGRFieldDefn& field = *layer.GetFieldDefn(i);
      std::string key = i > 0 ? "," : "";
      append_quoted(key, field.GetNameRef());
      properties_.push_back({key + ":", field.GetType(), field.GetSubType() == OFSTBoolean});
    }
    constexpr std::array kTypes{"", "Point", "LineString", "Polygon", "", "MultiLineString", "MultiPolygon"};
    before_coordinates_ =
        CPLSPrintf(R"(},"geometry":{"type":"%s","coordinates":)", kTypes.at(layer.GetGeomType()));
    multi_ = layer.GetGeomType() > wkbPolygon;
  }

  void append(std::string& json, const FeatureStream& feature) {
    json += R"({"type":"Feature","properties":{)";
    for (int i = 0; i < std::ssize(properties_); ++i) append_property(json, feature.values(), i);
    append_coordinates(json += before_coordinates_, CurrentShape::of(feature), multi_, Notation::json);
    json += "}}";
  }

 private:
  struct Property {
    std::string key;
    OGRFieldType type;
    bool boolean;
  };

  void append_property(std::string& json, const OGRFeature& values, int i) {
    const auto& [key, type, boolean] = properties_[i];
    json += key;
    text_.clear();
    append_value(text_, values, i);
    if (!values.IsFieldSetAndNotNull(i)) {
      json += "null";
    } else if (boolean) {
      json += text_ == "0" ? "false" : "true";
    } else if (type == OFTInteger || type == OFTInteger64) {
      json += text_;
    } else if (type == OFTReal) {
      if (!std::isfinite(values.GetRawFieldRef(i)->Real)) format_.refuse("the number " + text_);
      // Readers tell a field's type from its values.
      (json += text_) += text_.find_first_of(".e") == std::string::npos ? ".0" : "";
    } else {
      append_quoted(json, text_);
    }
  }

  const Format& format_;
  std::vector<Property> properties_;
  std::string before_coordinates_;
  bool multi_;
  std::string text_;
};

}  // namespace

void fill_geojson(FeatureStream& stream, const Destination& destination) {
  if (!stream.next()) return;
  FilledFile file(destination.staging().file(), destination);
  const std::string empty = file.read(0, kMostEmptyBytes);
  const std::size_t list_end = empty.rfind(']');
  FeaturePrinter printer(*stream.values().GetDefnRef(), destination.format());
  std::string json;
  printer.append(json, stream);
  file.write(empty.rfind('[', list_end) + 1, "\n" + json);
  while (stream.next()) {
    printer.append(json = ",\n", stream);
    file.append(json);
  }
  file.append("\n" + empty.substr(list_end));
  file.close();
}

}  // namespace kvoronoi::ogr
