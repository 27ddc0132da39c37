// The way from one worker to the thread that pulls the stream.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <memory_resource>
#include <mutex>
#include <utility>
#include <vector>

#include "kvoronoi/batch.h"
#include "kvoronoi/error.h"

namespace kvoronoi::tiled {

/// A bounded queue of batches. They are swapped in and out, so their memory goes round and round.
class Channel {
 public:
  enum class Received { batch, nothing_yet, end };

  Channel(std::size_t length, std::pmr::memory_resource* memory) : slots_(memory) {
    slots_.reserve(length);
    while (slots_.size() < length) slots_.emplace_back(memory);
  }

  /// For the worker. Waits for room; throws Cancelled once nobody listens.
  void send(Batch& batch) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return sent_ - received_ < slots_.size() || abandoned_; });
    throw_if_abandoned();
    std::swap(batch, slots_[sent_++ % slots_.size()]);
    changed_.notify_one();
  }
  void throw_if_abandoned() const {
    if (abandoned_) throw Cancelled();
  }
  void close(std::exception_ptr failure) {
    const std::lock_guard lock(mutex_);
    closed_ = true;
    failure_ = std::move(failure);
    changed_.notify_one();
  }

  /// For the stream. Waits a moment at most, and throws what the worker failed with.
  Received receive(Batch& batch) {
    std::unique_lock lock(mutex_);
    changed_.wait_for(lock, std::chrono::milliseconds(50), [&] { return received_ < sent_ || closed_; });
    if (failure_) std::rethrow_exception(failure_);
    if (received_ == sent_) return closed_ ? Received::end : Received::nothing_yet;
    std::swap(batch, slots_[received_++ % slots_.size()]);
    changed_.notify_one();
    return Received::batch;
  }
  void abandon() {
    const std::lock_guard lock(mutex_);
    abandoned_ = true;
    changed_.notify_one();
  }

 private:
  std::mutex mutex_;
  std::condition_variable changed_;
  std::pmr::vector<Batch> slots_;
  std::size_t sent_ = 0;
  std::size_t received_ = 0;
  bool closed_ = false;
  std::atomic<bool> abandoned_ = false;
  std::exception_ptr failure_;
};

}  // namespace kvoronoi::tiled
