#include "tiled/site_cache.h"

#include <algorithm>
#include <array>
#include <bit>
#include <string_view>

#include "hashing.h"

namespace kvoronoi::tiled {
namespace {

constexpr std::string_view kMagic = "kvoronoi sites\r\n";
/// Changes with the layout of Contents, Site or KdNode, and with what snapping does. It also reads
/// differently under another byte order.
constexpr std::uint64_t kVersion = 1;

struct Header {
  std::array<char, kMagic.size()> magic{};
  /// Of all the rest of the file.
  std::uint64_t checksum = 0;
  std::uint64_t version = 0;
  std::uint64_t key = 0;
  SiteStore::Contents contents;
};
constexpr std::uint64_t kChecksumEnd = offsetof(Header, version);

std::uint64_t key_of(const Options& options) {
  std::uint64_t key = scramble(std::bit_cast<std::uint64_t>(options.snap));
  for (const char c : options.site_cache->key) key = scramble(key ^ static_cast<unsigned char>(c));
  return key;
}

std::uint64_t checksum(const ScratchFile& file, const Context& context) {
  std::array<std::uint64_t, 4096> words{};
  const std::uint64_t size = file.size();
  std::uint64_t sum = size;
  for (std::uint64_t offset = kChecksumEnd; offset < size; offset += sizeof words) {
    context.progress(Stage::reading, static_cast<double>(offset) / static_cast<double>(size));
    const std::span block = std::span(words).first(std::min<std::uint64_t>(sizeof words, size - offset) / 8);
    file.read(offset, block);
    for (std::size_t i = 0; i < block.size(); ++i) sum += scramble(block[i] ^ scramble(offset + 8 * i));
  }
  return sum;
}

}  // namespace

std::optional<SiteStore> load_cache(const Options& options, Context& context) {
  const std::filesystem::path& path = options.site_cache->file;
  auto file = ScratchFile::open(path);
  if (!file) return std::nullopt;

  Header header;
  const std::size_t known = std::min<std::uint64_t>(file->size(), sizeof header);
  file->read(0, std::as_writable_bytes(std::span(&header, 1)).first(known));
  const std::string_view magic(header.magic.data(), std::min(known, kMagic.size()));
  if (!std::filesystem::is_regular_file(path) || !kMagic.starts_with(magic)) {
    throw Error(path.string() +
                " is not a site cache, so it is left alone. Choose another name for the cache.");
  }

  const char* fault = nullptr;
  if (known == sizeof header && header.version != kVersion) {
    fault = "is of another version";
  } else if (known == sizeof header && header.key != key_of(options)) {
    fault = "is of other sites";
  } else if (known < sizeof header || header.checksum != checksum(*file, context)) {
    fault = "is damaged";
  }
  if (fault != nullptr) {
    context.note("The site cache " + path.string() + " " + fault + ", and is being rebuilt.");
    return std::nullopt;
  }
  SiteStore store(context.memory());
  store.contents = header.contents;
  store.file = std::move(file);
  return store;
}

void save_cache(SiteStore& store, const Options& options, const Context& context) {
  Header header{{}, 0, kVersion, key_of(options), store.contents};
  std::ranges::copy(kMagic, header.magic.begin());
  ScratchFile& file = *store.file;
  file.write(0, std::span(&header, 1));
  header.checksum = checksum(file, context);
  file.write(offsetof(Header, checksum), std::span(&header.checksum, 1));
  file.keep_as(options.site_cache->file);
}

}  // namespace kvoronoi::tiled
