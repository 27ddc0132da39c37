// Files that the library works in.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>

#include "system/platform.h"

namespace kvoronoi {

/// A file of bytes with random access. Threads may read it at once. Every failure throws Error.
class ScratchFile {
 public:
  /// A new file without a name, which therefore vanishes with the process however that ends.
  /// An empty `folder` means the system's.
  explicit ScratchFile(const std::filesystem::path& folder);
  /// An existing file, to be read only; nothing if there is none.
  static std::optional<ScratchFile> open(const std::filesystem::path& file);

  ScratchFile(ScratchFile&& other) noexcept;
  ScratchFile& operator=(ScratchFile&& other) noexcept;
  ~ScratchFile();

  std::uint64_t size() const;
  void shorten(std::uint64_t bytes);

  template <class T>
  void read(std::uint64_t offset, std::span<T> values) const {
    read_bytes(offset, std::as_writable_bytes(values));
  }
  template <class T>
  void write(std::uint64_t offset, std::span<T> values) {
    write_bytes(offset, std::as_bytes(values));
  }

  /// Gives the file a name in its folder, replacing in one step whatever had it.
  void keep_as(const std::filesystem::path& file) const;

 private:
  ScratchFile(platform::Handle handle, std::filesystem::path folder);
  void read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const;
  void write_bytes(std::uint64_t offset, std::span<const std::byte> bytes);
  [[noreturn]] void fail(const char* action, int cause) const;

  platform::Handle handle_ = -1;
  std::filesystem::path folder_;
};

}  // namespace kvoronoi
