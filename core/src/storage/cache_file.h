// Files that only save work: one that is stale, damaged or of another version is made again.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>

#include "kvoronoi/context.h"
#include "system/scratch_file.h"

namespace kvoronoi {

struct CacheFile {
  /// The content starts here, after a seal that vouches for it.
  static constexpr std::uint64_t kSealBytes = 40;

  std::filesystem::path path;
  /// Of the content's layout. It also reads differently under another byte order.
  std::uint64_t version;
  /// A hash of all that the content depends on.
  std::uint64_t key;

  /// Nothing if the cache must be built. Throws Error if the file is no cache at all, and so not ours to
  /// replace.
  std::optional<ScratchFile> open(const Context& context) const;

  /// Seals a file in writable_folder(), and puts it in the cache's place in one step. So runs that build the
  /// same cache at once do each other no harm.
  void replace_with(ScratchFile& file, const Context& context) const;

  /// Throws Error if no file can be made there.
  std::filesystem::path writable_folder() const;
};

}  // namespace kvoronoi
