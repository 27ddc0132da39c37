// Text in any encoding into UTF-8.
#pragma once

#include <memory>
#include <span>
#include <string>

namespace kvoronoi {

class Decoder {
 public:
  /// The encoding is named as for iconv.
  explicit Decoder(const std::string& encoding);
  ~Decoder();

  bool knows_encoding() const { return state_ != nullptr; }

  struct Done {
    std::size_t read;
    std::size_t written;
  };
  /// Stops before a character that is incomplete or invalid, or for which there is no room.
  Done decode(std::span<char> from, std::span<char> to);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace kvoronoi
