#include "system/platform.h"

#include <fcntl.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

namespace kvoronoi::platform {
namespace {

namespace fs = std::filesystem;

// Page faults are a tenth of a run otherwise. A huge page lies within its block, so it is within the limit.
constexpr std::size_t kHugePageBytes = std::size_t{2} << 20;

int descriptor(Handle file) { return static_cast<int>(file); }

/// For file systems without nameless files, where one cannot be linked into its folder.
int copy_to(Handle from, const fs::path& name) {
  std::uint64_t size = 0;
  if (const int cause = measure(from, size)) return cause;
  const int to = open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (to < 0) return errno;
  off_t done = 0;
  errno = EIO;
  while (sendfile(to, descriptor(from), &done, size) > 0) {
  }
  return ::close(to) == 0 && static_cast<std::uint64_t>(done) == size ? 0 : errno;
}

}  // namespace

void* map_pages(std::size_t bytes) {
  void* block = mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (block == MAP_FAILED) return nullptr;
  if (bytes >= kHugePageBytes) madvise(block, bytes, MADV_HUGEPAGE);
  return block;
}

void unmap_pages(void* block, std::size_t bytes) { munmap(block, bytes); }

fs::path temporary_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

int open_nameless(const fs::path& folder, Handle& file) {
  file = open(folder.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
  if (file >= 0) return 0;
  std::string name = folder / ".kvoronoi-XXXXXX";
  file = mkostemp(name.data(), O_CLOEXEC);
  if (file < 0) return errno;
  unlink(name.c_str());
  return 0;
}

int open_to_read(const fs::path& path, Handle& file) {
  file = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  return file >= 0 ? 0 : errno;
}

void close(Handle file) { ::close(descriptor(file)); }

int shorten(Handle file, std::uint64_t size) {
  return ftruncate(descriptor(file), static_cast<off_t>(size)) == 0 ? 0 : errno;
}

int measure(Handle file, std::uint64_t& size) {
  struct stat status {};
  if (fstat(descriptor(file), &status) != 0) return errno;
  size = S_ISREG(status.st_mode) ? static_cast<std::uint64_t>(status.st_size) : 0;
  return 0;
}

int read_at(Handle file, std::uint64_t offset, std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pread(descriptor(file), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return count == 0 ? ENODATA : errno;
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
  return 0;
}

int write_at(Handle file, std::uint64_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor(file), bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return errno;
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
  return 0;
}

int give_name(Handle file, const fs::path& name) {
  const std::string self = "/proc/self/fd/" + std::to_string(file);
  return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0 ? 0
                                                                                        : copy_to(file, name);
}

fs::path program_file() {
  std::error_code no_proc;
  const fs::path file = fs::read_symlink("/proc/self/exe", no_proc);
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the kernel gives the name's address as a number.
  return no_proc ? fs::canonical(reinterpret_cast<const char*>(getauxval(AT_EXECFN))) : file;
}

void set_environment(const char* name, const std::string& value) { setenv(name, value.c_str(), 1); }

std::vector<std::string> start_in_utf8(int argc, char** argv) { return {argv, argv + argc}; }

}  // namespace kvoronoi::platform
