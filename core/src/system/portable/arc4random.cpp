// Expat and the C++ library call these two, which came with glibc 2.36. With its own, the command for Linux
// also starts on 2.35.
#include <sys/random.h>

#include <cerrno>
#include <cstdint>
#include <cstdlib>

extern "C" void arc4random_buf(void* buffer, std::size_t size) noexcept {
  for (std::size_t done = 0; done < size;) {
    const ssize_t count = getrandom(static_cast<char*>(buffer) + done, size - done, 0);
    if (count < 0 && errno != EINTR) std::abort();  // As glibc does: the caller cannot be told.
    if (count > 0) done += static_cast<std::size_t>(count);
  }
}

extern "C" std::uint32_t arc4random() noexcept {
  std::uint32_t number = 0;
  arc4random_buf(&number, sizeof number);
  return number;
}
