// Values that are written to a scratch file one after another, and read back a block at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>

#include "system/scratch_file.h"

namespace kvoronoi {

template <class T, std::size_t kBlock>
class Tape {
 public:
  /// Threads may read a tape at once, each with a reader of its own.
  class Reader {
   public:
    explicit Reader(const Tape& tape) : tape_(tape) {}

    /// Valid until the next call. It is quick for places near the one before.
    const T& operator[](std::uint64_t place) {
      if (place / kBlock != held_) tape_.read_block(held_ = place / kBlock, block_);
      return block_[place % kBlock];
    }
    const T& next() { return (*this)[next_++]; }

   private:
    const Tape& tape_;
    std::uint64_t next_ = 0;
    std::uint64_t held_ = ~std::uint64_t{0};
    std::array<T, kBlock> block_;
  };

  /// The file is made when the first block is full. The folder must outlive this.
  explicit Tape(const std::filesystem::path& folder) : folder_(folder) {}

  std::uint64_t size() const { return size_; }
  void add(const T& value) {
    last_[size_++ % kBlock] = value;
    if (size_ % kBlock != 0) return;
    if (!file_) file_.emplace(folder_);
    file_->write((size_ - kBlock) * sizeof(T), std::span<T>(last_));
  }
  /// Gives the part of `buffer` that it has filled, which is all of it unless this block is the last.
  std::span<const T> read_block(std::uint64_t block, std::array<T, kBlock>& buffer) const {
    if (block < size_ / kBlock) {
      file_->read(block * sizeof buffer, std::span<T>(buffer));
    } else {
      buffer = last_;
    }
    return std::span(buffer).first(std::min<std::uint64_t>(kBlock, size_ - block * kBlock));
  }

 private:
  const std::filesystem::path& folder_;
  std::optional<ScratchFile> file_;
  std::uint64_t size_ = 0;
  std::array<T, kBlock> last_{};
};

}  // namespace kvoronoi
