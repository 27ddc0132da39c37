#include "system/decoder.h"

#include <iconv.h>

#include <cstdint>

namespace kvoronoi {

struct Decoder::State {
  iconv_t converter;
};

Decoder::Decoder(const std::string& encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding.c_str());
  if (reinterpret_cast<std::intptr_t>(converter) != -1) state_ = std::make_unique<State>(State{converter});
}

Decoder::~Decoder() {
  if (state_) iconv_close(state_->converter);
}

Decoder::Done Decoder::decode(std::span<char> from, std::span<char> to) {
  char* in = from.data();
  char* out = to.data();
  std::size_t unread = from.size();
  std::size_t room = to.size();
  iconv(state_->converter, &in, &unread, &out, &room);
  return {from.size() - unread, to.size() - room};
}

}  // namespace kvoronoi
