// Fields and their values, as the command and its host write them in JSON.
#pragma once

#include <ogr_api.h>
#include <ogr_feature.h>

#include <array>
#include <charconv>
#include <memory>
#include <span>
#include <vector>

#include "channel.h"

namespace kvoronoi::cli {

/// Takes over a text that GDAL has allocated.
inline std::string owned(char* text) {
  const std::unique_ptr<char, void (*)(void*)> owner(text, VSIFree);
  return text == nullptr ? "" : text;
}

inline std::string json_of_bytes(std::span<const unsigned char> bytes) {
  return '"' + owned(CPLBinaryToHex(static_cast<int>(bytes.size()), bytes.data())) + '"';
}

inline std::vector<unsigned char> bytes_of(const CPLJSONObject& hexadecimal) {
  int size = 0;
  const std::unique_ptr<GByte, void (*)(void*)> bytes(CPLHexToBinary(hexadecimal.ToString().c_str(), &size),
                                                      VSIFree);
  return {bytes.get(), bytes.get() + size};
}

/// GDAL's name for the field's type, or for its subtype if that is Boolean or JSON.
inline std::string type_name(const OGRFieldDefn& field) {
  const bool special =
      field.GetType() == OFTInteger ? field.GetSubType() == OFSTBoolean : field.GetSubType() == OFSTJSON;
  return special ? OGR_GetFieldSubTypeName(field.GetSubType()) : OGR_GetFieldTypeName(field.GetType());
}

inline void set_type(OGRFieldDefn& field, const std::string& name) {
  field.SetType(name == "Boolean" ? OFTInteger : OFTString);
  field.SetSubType(name == "Boolean" ? OFSTBoolean : name == "JSON" ? OFSTJSON : OFSTNone);
  for (int type = 0; type <= OFTMaxType; ++type) {
    if (name == OGR_GetFieldTypeName(static_cast<OGRFieldType>(type)))
      field.SetType(static_cast<OGRFieldType>(type));
  }
}

/// Dates and times come in ISO 8601, bytes in hexadecimal, and lists as arrays.
inline void set_value(OGRFeature& feature, int field, const CPLJSONObject& value) {
  using enum CPLJSONObject::Type;
  const CPLJSONObject::Type type = value.GetType();
  if (type == Null || type == Unknown) return feature.SetFieldNull(field);
  if (type == Boolean || type == Integer || type == Long)
    return feature.SetField(field, static_cast<GIntBig>(value.ToLong()));
  if (type == Double) return feature.SetField(field, value.ToDouble());
  if (feature.GetFieldDefnRef(field)->GetType() != OFTBinary)
    return feature.SetField(field, value.ToString().c_str());
  const std::vector<unsigned char> bytes = bytes_of(value);
  feature.SetField(field, static_cast<int>(bytes.size()), static_cast<const void*>(bytes.data()));
}

/// A real goes as a string, since it may be infinite. A date or a time goes as OGR holds it: year, month,
/// day, hour, minute, second and zone.
inline std::string json_of_value(const OGRFeature& feature, int field) {
  if (!feature.IsFieldSetAndNotNull(field)) return "null";
  const OGRField& value = *feature.GetRawFieldRef(field);
  switch (feature.GetFieldDefnRef(field)->GetType()) {
    case OFTInteger:
    case OFTInteger64:
      return std::to_string(feature.GetFieldAsInteger64(field));
    case OFTReal: {
      std::array<char, 32> digits{};
      return json({digits.data(), std::to_chars(digits.data(), &digits.back(), value.Real).ptr});
    }
    case OFTString:
      return json(value.String);
    case OFTBinary:
      return json_of_bytes({value.Binary.paData, static_cast<std::size_t>(value.Binary.nCount)});
    case OFTDate:
    case OFTTime:
    case OFTDateTime: {
      const auto& [year, month, day, hour, minute, zone, reserved, second] = value.Date;
      return CPLSPrintf("[%d,%d,%d,%d,%d,%.3f,%d]", year, month, day, hour, minute, second, zone);
    }
    default:
      return owned(feature.GetFieldAsSerializedJSon(field));
  }
}

}  // namespace kvoronoi::cli
