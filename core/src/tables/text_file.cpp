#include "tables/text_file.h"

#include <algorithm>
#include <cerrno>
#include <string_view>
#include <system_error>

#include "gis/gdal.h"
#include "kvoronoi/error.h"
#include "tables/archive.h"

namespace kvoronoi::ogr {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kRawBytes = std::size_t{16} << 10;

/// The wide encoding that a file's first four bytes show, by a byte-order mark or by the zeros in ASCII.
std::string wide_encoding(std::string_view start) {
  if (start == "\xFF\xFE\0\0"sv || start == "\0\0\xFE\xFF"sv) return "UTF-32";
  if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) return "UTF-16";
  if (start.size() < 4 || start[0] == start[1]) return {};
  if (start[1] == 0 && start[3] == 0) return "UTF-16LE";
  if (start[0] == 0 && start[2] == 0) return "UTF-16BE";
  return {};
}

}  // namespace

TextFile::TextFile(std::string path, const std::string& encoding) : path_(std::move(path)), raw_(4) {
  errno = 0;
  file_.reset(VSIFOpenL(path_.c_str(), "rb"));
  if (!file_)
    throw Error("Cannot open " + path_ + ": " + std::generic_category().message(errno != 0 ? errno : ENOENT) +
                ".");
  if (VSIStatBufL status; path_.starts_with("/vsigzip/") && VSIStatL(path_.c_str() + 9, &status) == 0)
    room_ = most_unpacked(status.st_size);
  raw_.resize(read_raw(raw_));
  const std::string_view start(raw_.data(), raw_.size());
  // Told UTF-16LE, iconv would keep the byte-order mark as a character of the first name.
  const std::string wide = wide_encoding(start);
  encoding_ = encoding.empty() || wide == "UTF-16" || wide == "UTF-32" ? wide : encoding;
  if (start.starts_with("\xEF\xBB\xBF")) raw_.erase(raw_.begin(), raw_.begin() + 3);
  if (encoding_.empty()) return;

  if (!decoder_.emplace(encoding_).knows_encoding()) {
    throw UsageError("oo", "'" + encoding_ + "' is not a known encoding. Write it like UTF-8 or CP1251.");
  }
}

std::size_t TextFile::read(std::span<char> buffer) {
  const std::size_t ahead = raw_.size();
  if (!decoder_) {
    std::copy(raw_.begin(), raw_.end(), buffer.begin());
    raw_.clear();
    return ahead + read_raw(buffer.subspan(ahead));
  }
  raw_.resize(kRawBytes);
  raw_.resize(ahead + read_raw(std::span(raw_).subspan(ahead)));
  if (raw_.empty()) return 0;

  const auto [taken, written] = decoder_->decode(raw_, buffer);
  // If the first character is incomplete or invalid, more bytes will not help.
  if (taken == 0) {
    throw Error(path_ + " is cut short, or is not text in " + encoding_ +
                ". Name its encoding with --oo ENCODING=NAME.");
  }
  raw_.erase(raw_.begin(), raw_.begin() + static_cast<std::ptrdiff_t>(taken));
  return written > 0 ? written : read(buffer);
}

std::size_t TextFile::read_raw(std::span<char> buffer) {
  const ErrorTrap trap;
  const std::size_t count = VSIFReadL(buffer.data(), 1, buffer.size(), file_.get());
  if (trap.failed() || (count == 0 && VSIFEofL(file_.get()) == 0)) {
    trap.fail("Cannot read " + path_, "It may be damaged or cut short.");
  }
  if (count > room_) fail_to_unpack(path_);
  room_ -= count;
  return count;
}

}  // namespace kvoronoi::ogr
