// Where sites come from.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "kvoronoi/types.h"

namespace kvoronoi {

/// A read-only sequence of sites that can be read again from its start: the paper's input array.
///
/// Every pass must give the same sites, though in any order. The library calls a source only from the
/// thread that calls the library, and lets whatever it throws pass through.
class SiteSource {
 public:
  virtual ~SiteSource() = default;

  /// Starts a pass. Called before the first pass too.
  virtual void rewind() = 0;

  /// Puts the next sites at the front of `buffer`, which is never empty, and returns how many they are.
  /// Only 0 ends the pass.
  virtual std::size_t read(std::span<Site> buffer) = 0;

  /// About how many sites a pass gives, if that is cheap to tell. Only progress reports use it.
  virtual std::optional<std::uint64_t> size_hint() { return std::nullopt; }
};

/// Sites that are already in memory. They must outlive the source.
class MemorySource final : public SiteSource {
 public:
  explicit MemorySource(std::span<const Site> sites) : all_(sites) {}

  void rewind() override { unread_ = all_; }
  std::size_t read(std::span<Site> buffer) override {
    const std::size_t count = std::min(buffer.size(), unread_.size());
    std::copy_n(unread_.begin(), count, buffer.begin());
    unread_ = unread_.subspan(count);
    return count;
  }
  std::optional<std::uint64_t> size_hint() override { return all_.size(); }

 private:
  std::span<const Site> all_;
  std::span<const Site> unread_;
};

}  // namespace kvoronoi
