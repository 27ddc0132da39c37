#include "engine/tiled/site_cache.h"

#include <bit>

#include "base/hashing.h"
#include "storage/cache_file.h"

namespace kvoronoi::tiled {
namespace {

/// Changes with the layout of Contents, Site or KdNode, and with which sites are read from an input.
constexpr std::uint64_t kVersion = 2;

CacheFile cache_file(const Options& options) {
  const auto& [file, key] = *options.site_cache;
  const std::uint64_t planar = hash(key, std::bit_cast<std::uint64_t>(options.snap));
  if (!options.geodesic()) return {file, kVersion, planar};
  return {file, kVersion,
          hash("geodesic " + std::to_string(std::bit_cast<std::uint64_t>(options.flattening)), planar)};
}

}  // namespace

std::optional<SiteStore> load_cache(const Options& options, Context& context) {
  auto file = cache_file(options).open(context);
  if (!file) return std::nullopt;
  SiteStore store(context.memory());
  file->read(CacheFile::kSealBytes, std::span(&store.contents, 1));
  store.file = std::move(file);
  return store;
}

std::filesystem::path cache_folder(const Options& options) { return cache_file(options).writable_folder(); }

void save_cache(SiteStore& store, const Options& options, const Context& context) {
  store.file->write(CacheFile::kSealBytes, std::span(&store.contents, 1));
  cache_file(options).replace_with(*store.file, context);
}

}  // namespace kvoronoi::tiled
