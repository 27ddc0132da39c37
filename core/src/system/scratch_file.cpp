#include "system/scratch_file.h"

#include <cerrno>
#include <random>
#include <string>
#include <system_error>
#include <utility>

#include "kvoronoi/error.h"
#include "system/files.h"

namespace kvoronoi {
namespace {

std::string in_words(int cause) { return std::generic_category().message(cause); }

}  // namespace

ScratchFile::ScratchFile(platform::Handle handle, std::filesystem::path folder)
    : handle_(handle), folder_(std::move(folder)) {}

ScratchFile::ScratchFile(const std::filesystem::path& folder)
    : folder_(folder.empty() ? platform::temporary_folder() : folder) {
  if (const int cause = platform::open_nameless(folder_, handle_)) fail("make", cause);
}

std::optional<ScratchFile> ScratchFile::open(const std::filesystem::path& file) {
  platform::Handle handle = -1;
  const int cause = platform::open_to_read(file, handle);
  if (cause == 0) return ScratchFile(handle, file.parent_path());
  if (cause == ENOENT) return std::nullopt;
  throw Error("Cannot read " + file.string() + ": " + in_words(cause) + ".");
}

ScratchFile::ScratchFile(ScratchFile&& other) noexcept
    : handle_(std::exchange(other.handle_, -1)), folder_(std::move(other.folder_)) {}

ScratchFile& ScratchFile::operator=(ScratchFile&& other) noexcept {
  std::swap(handle_, other.handle_);
  std::swap(folder_, other.folder_);
  return *this;
}

ScratchFile::~ScratchFile() {
  if (handle_ != -1) platform::close(handle_);
}

std::uint64_t ScratchFile::size() const {
  std::uint64_t bytes = 0;
  if (const int cause = platform::measure(handle_, bytes)) fail("read", cause);
  return bytes;
}

void ScratchFile::shorten(std::uint64_t bytes) {
  if (const int cause = platform::shorten(handle_, bytes)) fail("write", cause);
}

void ScratchFile::read_bytes(std::uint64_t offset, std::span<std::byte> bytes) const {
  if (const int cause = platform::read_at(handle_, offset, bytes)) fail("read", cause);
}

void ScratchFile::write_bytes(std::uint64_t offset, std::span<const std::byte> bytes) {
  if (const int cause = platform::write_at(handle_, offset, bytes)) fail("write", cause);
}

void ScratchFile::keep_as(const std::filesystem::path& file) const {
  const std::string beside = file.string() + "." + std::to_string(std::random_device()()) + ".tmp";
  int cause = platform::give_name(handle_, beside);
  if (cause == 0) cause = move_file(beside, file);
  std::error_code ignored;
  // Windows does not let a file be replaced while another run reads it, but lets it be moved away.
  if (const std::string away = beside + ".old"; cause == EBUSY && move_file(file, away) == 0) {
    std::filesystem::remove(away, ignored);
    cause = move_file(beside, file);
  }
  if (cause == 0) return;
  std::filesystem::remove(beside, ignored);
  throw Error("Cannot write " + file.string() + ": " + in_words(cause) + ".");
}

void ScratchFile::fail(const char* action, int cause) const {
  throw Error("Cannot " + std::string(action) + " a scratch file in " + folder_.string() + ": " +
              in_words(cause) + ". Choose another scratch folder, or allow more memory.");
}

}  // namespace kvoronoi
