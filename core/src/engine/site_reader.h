// The one way in which sites come from a source into an engine.
#pragma once

#include <cstdint>
#include <span>

#include "kvoronoi/source.h"

namespace kvoronoi {

/// Reads passes of a source. Every site is checked and snapped, and every pass is compared with the first.
class SiteReader {
 public:
  SiteReader(SiteSource& source, double snap) : source_(source), snap_(snap) {}

  void rewind();
  /// As SiteSource::read(). Throws Error for a bad coordinate, and at the end of a pass that differs.
  std::size_t read(std::span<Site> buffer);

  bool pass_ended() const { return pass_ended_; }
  std::uint64_t passes() const { return passes_; }
  /// How many points the first pass gave.
  std::uint64_t points() const { return first_pass_.count; }
  /// What the source expected them to be, or 0.
  std::uint64_t size_hint() const { return size_hint_; }
  /// The share of the first pass that is done, or -1.
  double share_read() const;

 private:
  struct Digest {
    std::uint64_t count = 0;
    std::uint64_t checksum = 0;

    friend bool operator==(const Digest&, const Digest&) = default;
  };

  SiteSource& source_;
  double snap_;
  std::uint64_t passes_ = 0;
  std::uint64_t size_hint_ = 0;
  bool pass_ended_ = false;
  Digest pass_;
  Digest first_pass_;
};

}  // namespace kvoronoi
