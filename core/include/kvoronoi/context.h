// What travels with a run: progress, messages, cancellation and the workspace's allocator.
#pragma once

#include <atomic>
#include <cstddef>
#include <functional>
#include <memory_resource>
#include <string>

#include "kvoronoi/error.h"

namespace kvoronoi {

enum class Stage { reading, sorting, computing };

/// An allocator that knows how much it has handed out. Safe to share between threads.
class MeteredMemory final : public std::pmr::memory_resource {
 public:
  std::size_t bytes_in_use() const { return in_use_; }
  std::size_t peak_bytes() const { return peak_; }

 private:
  void* do_allocate(std::size_t bytes, std::size_t alignment) override;
  void do_deallocate(void* block, std::size_t bytes, std::size_t alignment) override;
  bool do_is_equal(const memory_resource& other) const noexcept override { return this == &other; }

  std::atomic<std::size_t> in_use_ = 0;
  std::atomic<std::size_t> peak_ = 0;
};

/// A context outlives everything that it is given to. Its callbacks may be empty, and run on the thread
/// that called the library.
class Context {
 public:
  /// The share of a stage that is done, from 0 to 1, or a negative number when that is unknown. Called many
  /// times a second while the library works, so it is the place to poll a host for cancellation.
  std::function<void(Stage, double)> on_progress;
  /// Something about the result that the user should know.
  std::function<void(const std::string&)> on_warning;
  /// Something about the run that the user may like to know.
  std::function<void(const std::string&)> on_note;

  /// Makes the run throw Cancelled soon. Safe from any thread, and from a signal handler.
  void cancel() noexcept { cancelled_ = true; }
  void throw_if_cancelled() const {
    if (cancelled_) throw Cancelled();
  }

  /// Reports progress, then throws Cancelled if the run is to stop.
  void progress(Stage stage, double done) const {
    if (on_progress) on_progress(stage, done);
    throw_if_cancelled();
  }
  void warn(const std::string& message) const {
    if (on_warning) on_warning(without_passwords(message));
  }
  void note(const std::string& message) const {
    if (on_note) on_note(without_passwords(message));
  }

  /// All workspace is allocated here, so its peak is measured, not estimated.
  MeteredMemory* memory() { return &memory_; }

 private:
  std::atomic<bool> cancelled_ = false;
  MeteredMemory memory_;
};

}  // namespace kvoronoi
