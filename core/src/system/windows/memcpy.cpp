// Stands in for the C library's memcpy. SQLite makes a dozen short copies for each row, and the library's own
// takes several times as long for those as Linux's does, at least in Wine.
#include <emmintrin.h>

#include <cstddef>
#include <cstdint>

namespace {

/// Copies from sizeof(Word) to twice as many bytes, as two words that may overlap.
template <class Word>
void copy_ends(char* to, const char* from, std::size_t size) {
  __builtin_memcpy(to, from, sizeof(Word));
  __builtin_memcpy(to + size - sizeof(Word), from + size - sizeof(Word), sizeof(Word));
}

}  // namespace

extern "C" void* memcpy(void* target, const void* source, std::size_t size) {
  auto* const to = static_cast<char*>(target);
  const auto* const from = static_cast<const char*>(source);
  if (size > 512) {
    __builtin_memmove(to, from, size);
  } else if (size >= 16) {
    for (; size > 32; size -= 16) __builtin_memcpy(to + size - 16, from + size - 16, 16);
    copy_ends<__m128i>(to, from, size);
  } else if (size >= 8) {
    copy_ends<std::uint64_t>(to, from, size);
  } else if (size >= 4) {
    copy_ends<std::uint32_t>(to, from, size);
  } else if (size > 0) {
    to[0] = from[0], to[size / 2] = from[size / 2], to[size - 1] = from[size - 1];
  }
  return target;
}
