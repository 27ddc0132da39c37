// The calls on which the rest of this folder is built. linux/ and windows/ each have them. Functions that
// return an int return 0, or the errno value of a failure.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace kvoronoi::platform {

/// Zeroed memory straight from the system, or null.
void* map_pages(std::size_t bytes);
void unmap_pages(void* block, std::size_t bytes);

/// An open file, or -1.
using Handle = std::intptr_t;

std::filesystem::path temporary_folder();
/// Makes a file that vanishes when it is closed, or when the process ends.
int open_nameless(const std::filesystem::path& folder, Handle& file);
int open_to_read(const std::filesystem::path& path, Handle& file);
void close(Handle file);
/// The size is 0 for anything but a regular file.
int measure(Handle file, std::uint64_t& size);
int shorten(Handle file, std::uint64_t size);
/// These transfer all the bytes. Threads may call them at once.
int read_at(Handle file, std::uint64_t offset, std::span<std::byte> bytes);
int write_at(Handle file, std::uint64_t offset, std::span<const std::byte> bytes);
/// Makes the content of a nameless file appear under a new name in its folder.
int give_name(Handle file, const std::filesystem::path& name);

std::filesystem::path program_file();
void set_environment(const char* name, const std::string& value);
/// Makes the standard streams carry UTF-8, and gives the program's arguments in it.
std::vector<std::string> start_in_utf8(int argc, char** argv);

}  // namespace kvoronoi::platform
