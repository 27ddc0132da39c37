#include "kvoronoi/context.h"

#include <sys/mman.h>

#include <new>

namespace kvoronoi {
namespace {

// Large blocks bypass malloc, which would keep freed ones resident and so spoil the memory limit.
constexpr std::size_t kMappedBytes = std::size_t{64} << 10;
// Page faults are a tenth of a run otherwise. A huge page lies within its block, so it is within the limit.
constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

}  // namespace

void* MeteredMemory::do_allocate(std::size_t bytes, std::size_t alignment) {
  void* block = bytes < kMappedBytes
                    ? ::operator new(bytes, std::align_val_t(alignment))
                    : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) throw std::bad_alloc();
  if (bytes >= kHugePageBytes) madvise(block, bytes, MADV_HUGEPAGE);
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
    munmap(block, bytes);
  }
}

}  // namespace kvoronoi
