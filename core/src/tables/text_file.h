// A text file's bytes, in an encoding that agrees with ASCII.
#pragma once

#include <cpl_vsi.h>

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "system/decoder.h"

namespace kvoronoi::ogr {

/// Reads through GDAL's virtual file systems. Text in a given encoding, or in one that its first bytes show,
/// becomes UTF-8; other text passes as it is. Failures throw Error.
class TextFile {
 public:
  /// `encoding` is a name that iconv knows, or empty.
  TextFile(std::string path, const std::string& encoding);

  /// Fills the front of `buffer`, which has room for a character, and returns how much. 0 is the end.
  std::size_t read(std::span<char> buffer);

 private:
  std::size_t read_raw(std::span<char> buffer);

  std::uint64_t room_ = ~std::uint64_t{0};  // How much more may be unpacked.
  std::string path_;
  std::string encoding_;
  std::unique_ptr<VSILFILE, int (*)(VSILFILE*)> file_{nullptr, VSIFCloseL};
  std::optional<Decoder> decoder_;
  std::vector<char> raw_;  // Read, and not yet handed on.
};

}  // namespace kvoronoi::ogr
