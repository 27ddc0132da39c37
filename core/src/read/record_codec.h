// Attributes as bytes, for a RecordStore. FieldCache keeps them, so its version changes with their layout.
#pragma once

#include <string>
#include <string_view>
#include <vector>

class OGRFeature;

namespace kvoronoi::ogr {

/// Replaces `bytes` by the values of these fields.
void encode_record(const OGRFeature& feature, const std::vector<int>& fields, std::string& bytes);

/// Sets the same fields of a feature with the same field types.
void decode_record(std::string_view bytes, const std::vector<int>& fields, OGRFeature& feature);

}  // namespace kvoronoi::ogr
