// Text in any encoding into UTF-8.
#pragma once

#include <iconv.h>

#include <cstdint>
#include <span>
#include <string>

namespace kvoronoi {

class Decoder {
 public:
  explicit Decoder(const std::string& encoding) : converter_(iconv_open("UTF-8", encoding.c_str())) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;
  ~Decoder() {
    if (knows_encoding()) iconv_close(converter_);
  }

  bool knows_encoding() const { return reinterpret_cast<std::intptr_t>(converter_) != -1; }

  struct Done {
    std::size_t read;
    std::size_t written;
  };
  /// Stops before a character that is incomplete or invalid, or for which there is no room.
  Done decode(std::span<char> from, std::span<char> to) {
    char* in = from.data();
    char* out = to.data();
    std::size_t unread = from.size();
    std::size_t room = to.size();
    iconv(converter_, &in, &unread, &out, &room);
    return {from.size() - unread, to.size() - room};
  }

 private:
  iconv_t converter_;
};

}  // namespace kvoronoi
