#include "engine/site_reader.h"

#include <cmath>
#include <string>

#include "base/hashing.h"
#include "geometry/snap.h"
#include "kvoronoi/error.h"

namespace kvoronoi {

void SiteReader::rewind() {
  if (passes_++ == 0) size_hint_ = source_.size_hint().value_or(0);
  pass_ = {};
  pass_ended_ = false;
  source_.rewind();
}

std::size_t SiteReader::read(std::span<Site> buffer) {
  const std::size_t count = source_.read(buffer);
  for (Site& site : buffer.first(count)) {
    Point& p = site.point;
    p = snapped(p, snap_);
    if (!std::isfinite(p.x) || !std::isfinite(p.y)) {
      throw Error("The point with id " + std::to_string(site.id) +
                  " has a coordinate that is not a finite number. Correct it, or leave it out.");
    }
    p = {p.x + 0.0, p.y + 0.0};  // -0 becomes 0, so that equal points have equal bits.
    pass_.checksum += scramble(hash(p) + static_cast<std::uint64_t>(site.id));
  }
  pass_.count += count;
  pass_ended_ = count == 0;
  if (pass_ended_) {
    if (passes_ == 1) first_pass_ = pass_;
    if (pass_ != first_pass_) {
      throw Error(
          "The input changed between two passes over it. Leave it untouched during the run, or use the tiled "
          "engine, which reads it only once.");
    }
  }
  return count;
}

double SiteReader::share_read() const {
  return size_hint_ == 0 ? -1
                         : std::min(1.0, static_cast<double>(pass_.count) / static_cast<double>(size_hint_));
}

}  // namespace kvoronoi
