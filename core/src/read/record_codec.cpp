#include "read/record_codec.h"

#include <ogr_feature.h>

#include <cstring>

#include "gis/fields.h"

namespace kvoronoi::ogr {
namespace {

enum class State : char { unset, null, set };

class Encoder {
 public:
  explicit Encoder(std::string& bytes) : bytes_(bytes) {}

  template <class T>
  void value(const T& value) {
    bytes_.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  void value(char* text) { bytes_.append(text, std::strlen(text) + 1); }

  template <class T>
  void list(int count, T* values) {
    value(count);
    for (int i = 0; i < count; ++i) value(values[i]);
  }

 private:
  std::string& bytes_;
};

/// What it gives points into the bytes, or into itself until the next list.
class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : next_(bytes.data()) {}

  template <class T>
  void value(T& value) {
    std::memcpy(&value, next_, sizeof value);
    next_ += sizeof value;
  }
  void value(char*& text) {
    text = const_cast<char*>(next_);  // OGRField knows no const, but SetField only copies from it.
    next_ += std::strlen(next_) + 1;
  }

  template <class T>
  void list(int& count, T*& values) {
    value(count);
    list_.assign((count + std::size_t{1}) * sizeof(T), std::byte{0});  // A list of texts ends with a null.
    values = reinterpret_cast<T*>(list_.data());
    for (int i = 0; i < count; ++i) value(values[i]);
  }

 private:
  const char* next_;
  std::vector<std::byte> list_;
};

/// Hands the members of `field` that its type uses to an Encoder or a Decoder.
template <class Coder, class Field>
void visit(Coder& coder, OGRFieldType type, Field& field) {
  switch (type) {
    case OFTInteger:
      return coder.value(field.Integer);
    case OFTInteger64:
      return coder.value(field.Integer64);
    case OFTReal:
      return coder.value(field.Real);
    case OFTString:
      return coder.value(field.String);
    case OFTDate:
    case OFTTime:
    case OFTDateTime:
      return coder.value(field.Date);
    case OFTBinary:
      return coder.list(field.Binary.nCount, field.Binary.paData);
    case OFTIntegerList:
      return coder.list(field.IntegerList.nCount, field.IntegerList.paList);
    case OFTInteger64List:
      return coder.list(field.Integer64List.nCount, field.Integer64List.paList);
    case OFTRealList:
      return coder.list(field.RealList.nCount, field.RealList.paList);
    case OFTStringList:
      return coder.list(field.StringList.nCount, field.StringList.paList);
    default:  // The wide strings, which no driver makes.
      return;
  }
}

}  // namespace

void encode_record(const OGRFeature& feature, const std::vector<int>& fields, std::string& bytes) {
  bytes.clear();
  Encoder encoder(bytes);
  for (const int i : fields) {
    const State state = feature.IsFieldSetAndNotNull(i) ? State::set
                        : feature.IsFieldNull(i)        ? State::null
                                                        : State::unset;
    encoder.value(state);
    if (state == State::set)
      visit(encoder, feature.GetFieldDefnRef(i)->GetType(), *feature.GetRawFieldRef(i));
  }
}

void decode_record(std::string_view bytes, const std::vector<int>& fields, OGRFeature& feature) {
  Decoder decoder(bytes);
  for (const int i : fields) {
    State state{};
    decoder.value(state);
    if (state == State::unset) {
      feature.UnsetField(i);
    } else if (state == State::null) {
      feature.SetFieldNull(i);
    } else {
      OGRField field;
      std::memset(&field, 0, sizeof field);
      const OGRFieldType type = feature.GetFieldDefnRef(i)->GetType();
      visit(decoder, type, field);
      type == OFTString ? set_text(feature, i, field.String) : feature.SetField(i, &field);
    }
  }
}

}  // namespace kvoronoi::ogr
