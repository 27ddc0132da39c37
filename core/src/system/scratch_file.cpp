#include "system/scratch_file.h"

#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <random>
#include <string>
#include <system_error>
#include <utility>

#include "kvoronoi/error.h"

namespace kvoronoi {
namespace {

std::string last_error() { return std::generic_category().message(errno); }

std::filesystem::path system_folder() {
  const char* folder = std::getenv("TMPDIR");
  return folder != nullptr && *folder != '\0' ? folder : "/tmp";
}

/// For file systems without nameless files, where one cannot be linked into its folder.
bool copy_to(int from, std::uint64_t size, const std::string& file) {
  const int to = ::open(file.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (to < 0) return false;
  off_t done = 0;
  while (sendfile(to, from, &done, size) > 0) {
  }
  return close(to) == 0 && static_cast<std::uint64_t>(done) == size;
}

}  // namespace

ScratchFile::ScratchFile(int descriptor, std::filesystem::path folder)
    : descriptor_(descriptor), folder_(std::move(folder)) {}

ScratchFile::ScratchFile(const std::filesystem::path& folder)
    : folder_(folder.empty() ? system_folder() : folder) {
  descriptor_ = ::open(folder_.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
  if (descriptor_ >= 0) return;
  std::string name = folder_ / ".kvoronoi-XXXXXX";
  descriptor_ = mkostemp(name.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail("make");
  unlink(name.c_str());
}

std::optional<ScratchFile> ScratchFile::open(const std::filesystem::path& file) {
  const int descriptor = ::open(file.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
  if (descriptor >= 0) return ScratchFile(descriptor, file.parent_path());
  if (errno == ENOENT) return std::nullopt;
  throw Error("Cannot read " + file.string() + ": " + last_error() + ".");
}

ScratchFile::ScratchFile(ScratchFile&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), folder_(std::move(other.folder_)) {}

ScratchFile& ScratchFile::operator=(ScratchFile&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(folder_, other.folder_);
  return *this;
}

ScratchFile::~ScratchFile() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::uint64_t ScratchFile::size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) fail("read");
  return S_ISREG(status.st_mode) ? static_cast<std::uint64_t>(status.st_size) : 0;
}

void ScratchFile::read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count == 0) errno = ENODATA;
    if (count <= 0) fail("read");
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
}

void ScratchFile::write_bytes(std::uint64_t offset, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) fail("write");
    bytes = bytes.subspan(static_cast<std::size_t>(count));
    offset += static_cast<std::uint64_t>(count);
  }
}

void ScratchFile::keep_as(const std::filesystem::path& file) const {
  const std::string self = "/proc/self/fd/" + std::to_string(descriptor_);
  const std::string beside = file.string() + "." + std::to_string(std::random_device()()) + ".tmp";
  const bool named = linkat(AT_FDCWD, self.c_str(), AT_FDCWD, beside.c_str(), AT_SYMLINK_FOLLOW) == 0 ||
                     copy_to(descriptor_, size(), beside);
  if (named && rename(beside.c_str(), file.c_str()) == 0) return;
  const std::string cause = last_error();
  unlink(beside.c_str());
  throw Error("Cannot write " + file.string() + ": " + cause + ".");
}

void ScratchFile::fail(const char* action) const {
  const std::string cause = last_error();
  throw Error("Cannot " + std::string(action) + " a scratch file in " + folder_.string() + ": " + cause +
              ". Choose another scratch folder, or allow more memory.");
}

}  // namespace kvoronoi
