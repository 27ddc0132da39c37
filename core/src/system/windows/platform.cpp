#include "system/platform.h"

#include <fcntl.h>
#include <io.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <random>

#include "system/windows/win32.h"

namespace kvoronoi::platform {
namespace {

namespace fs = std::filesystem;

/// The most of `bytes` that one call is asked to transfer.
DWORD portion(std::size_t bytes) { return static_cast<DWORD>(std::min<std::size_t>(bytes, 1 << 24)); }

UINT earlier_code_page = 0;

}  // namespace

void* map_pages(std::size_t bytes) {
  return VirtualAlloc(nullptr, bytes, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
}

void unmap_pages(void* block, std::size_t /*bytes*/) { VirtualFree(block, 0, MEM_RELEASE); }

fs::path temporary_folder() {
  return path_from([](wchar_t* text, DWORD size) { return GetTempPathW(size, text); });
}

int open_nameless(const fs::path& folder, Handle& file) {
  std::random_device random;
  file = open(folder / (".kvoronoi-" + std::to_string(random()) + "-" + std::to_string(random())),
              GENERIC_READ | GENERIC_WRITE, CREATE_NEW,
              FILE_ATTRIBUTE_HIDDEN | FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE);
  return error_unless(file != -1);
}

int open_to_read(const fs::path& path, Handle& file) {
  file = open(path, GENERIC_READ);
  return error_unless(file != -1);
}

void close(Handle file) { CloseHandle(native(file)); }

int shorten(Handle file, std::uint64_t size) {
  FILE_END_OF_FILE_INFO end{};
  end.EndOfFile.QuadPart = static_cast<LONGLONG>(size);
  return SetFileInformationByHandle(native(file), FileEndOfFileInfo, &end, sizeof end) ? 0 : last_error();
}

int measure(Handle file, std::uint64_t& size) {
  FILE_STANDARD_INFO about{};
  if (GetFileType(native(file)) == FILE_TYPE_DISK &&
      !GetFileInformationByHandleEx(native(file), FileStandardInfo, &about, sizeof about))
    return last_error();
  size = about.Directory ? 0 : static_cast<std::uint64_t>(about.EndOfFile.QuadPart);
  return 0;
}

int read_at(Handle file, std::uint64_t offset, std::span<std::byte> bytes) {
  for (DWORD count = 0; !bytes.empty(); bytes = bytes.subspan(count), offset += count) {
    OVERLAPPED at = position(offset);
    if (!ReadFile(native(file), bytes.data(), portion(bytes.size()), &count, &at)) return last_error();
    if (count == 0) return EIO;
  }
  return 0;
}

int write_at(Handle file, std::uint64_t offset, std::span<const std::byte> bytes) {
  for (DWORD count = 0; !bytes.empty(); bytes = bytes.subspan(count), offset += count) {
    OVERLAPPED at = position(offset);
    if (!WriteFile(native(file), bytes.data(), portion(bytes.size()), &count, &at)) return last_error();
  }
  return 0;
}

// A file that is to vanish when it is closed cannot be spared, so it is copied.
int give_name(Handle file, const fs::path& name) {
  const Handle copy = open(name, GENERIC_WRITE, CREATE_NEW);
  if (copy == -1) return last_error();
  std::uint64_t size = 0;
  int cause = measure(file, size);
  std::vector<std::byte> buffer(std::size_t{256} << 10);
  for (std::uint64_t offset = 0; cause == 0 && offset < size; offset += buffer.size()) {
    buffer.resize(std::min<std::uint64_t>(buffer.size(), size - offset));
    cause = read_at(file, offset, buffer);
    if (cause == 0) cause = write_at(copy, offset, buffer);
  }
  close(copy);
  return cause;
}

fs::path program_file() {
  return path_from([](wchar_t* text, DWORD size) { return GetModuleFileNameW(nullptr, text, size); });
}

// The C library hands the same bytes back, and GDAL and PROJ take them for UTF-8.
void set_environment(const char* name, const std::string& value) { _putenv_s(name, value.c_str()); }

std::vector<std::string> start_in_utf8(int /*argc*/, char** /*argv*/) {
  for (std::FILE* stream : {stdin, stdout, stderr}) _setmode(_fileno(stream), _O_BINARY);
  // Without a buffer, text may reach the console byte by byte, which breaks up the letters of UTF-8.
  std::setvbuf(stderr, nullptr, _IOFBF, 4096);
  earlier_code_page = GetConsoleOutputCP();
  if (SetConsoleOutputCP(CP_UTF8)) {
    std::atexit([] {
      std::fflush(nullptr);
      SetConsoleOutputCP(earlier_code_page);
    });
  }

  int count = 0;
  wchar_t** wide = CommandLineToArgvW(GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (const wchar_t* word : std::span(wide, static_cast<std::size_t>(count))) {
    std::string text(3 * std::wcslen(word) + 1, '\0');
    WideCharToMultiByte(CP_UTF8, 0, word, -1, text.data(), static_cast<int>(text.size()), nullptr, nullptr);
    words.emplace_back(text.c_str());
  }
  LocalFree(wide);
  return words;
}

}  // namespace kvoronoi::platform
