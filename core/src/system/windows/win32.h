// What the files of this folder share.
#pragma once

#include <windows.h>

#include <cerrno>
#include <filesystem>

#include "system/platform.h"

namespace kvoronoi::platform {

inline constexpr DWORD kShareAll = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;

inline HANDLE native(Handle file) { return reinterpret_cast<HANDLE>(file); }

/// The errno value that is nearest to an error of Windows, by default this thread's last.
inline int last_error(DWORD code = GetLastError()) {
  switch (code) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
      return ENOENT;
    case ERROR_ACCESS_DENIED:
      return EACCES;
    case ERROR_WRITE_PROTECT:
      return EROFS;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
      return EBUSY;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
    case 1295:  // ERROR_DISK_QUOTA_EXCEEDED, which MinGW lacks.
      return ENOSPC;
    case ERROR_FILE_TOO_LARGE:
      return EFBIG;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return EEXIST;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_INVALID_NAME:
      return EINVAL;
    default:
      return EIO;
  }
}

inline int error_unless(BOOL succeeded) { return succeeded ? 0 : last_error(); }

/// Opens a folder too. Gives -1 on failure.
inline Handle open(const std::filesystem::path& path, DWORD access, DWORD creation = OPEN_EXISTING,
                   DWORD flags = 0, DWORD sharing = kShareAll) {
  return reinterpret_cast<Handle>(CreateFileW(path.c_str(), access, sharing, nullptr, creation,
                                              flags | FILE_FLAG_BACKUP_SEMANTICS, nullptr));
}

inline OVERLAPPED position(std::uint64_t offset) {
  OVERLAPPED at{};
  at.Offset = static_cast<DWORD>(offset);
  at.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return at;
}

/// The path that `call(buffer, size)` writes, or an empty one if it fails.
inline std::filesystem::path path_from(auto call) {
  std::wstring text(32768, L'\0');  // No path is longer.
  const DWORD length = call(text.data(), static_cast<DWORD>(text.size()));
  return text.substr(0, length < text.size() ? length : 0);
}

}  // namespace kvoronoi::platform
