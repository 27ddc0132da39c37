// For messages about many sites: how many, and the first few.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <string>

#include "kvoronoi/types.h"

namespace kvoronoi {

/// Counts ids and keeps the lowest few, in whatever order they come.
class IdSample {
 public:
  void add(SiteId id) {
    for (std::size_t i = 0; i < kept(); ++i) {
      if (id < lowest_[i]) std::swap(id, lowest_[i]);
    }
    if (count_ < lowest_.size()) lowest_[count_] = id;
    ++count_;
  }
  void add(const IdSample& other) {
    for (std::size_t i = 0; i < other.kept(); ++i) add(other.lowest_[i]);
    count_ += other.count_ - other.kept();
  }

  std::uint64_t count() const { return count_; }

  /// Such as "id 7" or "ids 2, 3, 5, 8, 13, ...".
  std::string describe() const {
    std::string text = count_ == 1 ? "id " : "ids ";
    for (std::size_t i = 0; i < kept(); ++i) text += (i > 0 ? ", " : "") + std::to_string(lowest_[i]);
    return count_ > kept() ? text + ", ..." : text;
  }

 private:
  std::size_t kept() const { return std::min<std::uint64_t>(count_, lowest_.size()); }

  std::uint64_t count_ = 0;
  std::array<SiteId, 5> lowest_{};
};

}  // namespace kvoronoi
