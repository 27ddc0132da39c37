#include "kvoronoi/context.h"

#include <new>

#include "system/platform.h"

namespace kvoronoi {
namespace {

// Large blocks bypass malloc, which would keep freed ones resident and so spoil the memory limit.
constexpr std::size_t kMappedBytes = std::size_t{64} << 10;

}  // namespace

void* MeteredMemory::do_allocate(std::size_t bytes, std::size_t alignment) {
  void* block =
      bytes < kMappedBytes ? ::operator new(bytes, std::align_val_t(alignment)) : platform::map_pages(bytes);
  if (block == nullptr) throw std::bad_alloc();
  const std::size_t now = in_use_ += bytes;
  std::size_t peak = peak_;
  while (peak < now && !peak_.compare_exchange_weak(peak, now)) {
  }
  return block;
}

void MeteredMemory::do_deallocate(void* block, std::size_t bytes, std::size_t alignment) {
  in_use_ -= bytes;
  if (bytes < kMappedBytes) {
    ::operator delete(block, std::align_val_t(alignment));
  } else {
    platform::unmap_pages(block, bytes);
  }
}

}  // namespace kvoronoi
