// Doubles as they lie in memory. The checkpoint has their count and their checksum.
#include "run/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <system_error>
#include <vector>

#include "base/messages.hpp"

namespace mc::detail {

Spool::~Spool() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Spool::fail(const char* action) const {
  fail_run("cannot {} '{}': {}", action, file_.string(), std::generic_category().message(errno));
}

void Spool::append(std::span<const double> values, bool for_good) {
  if (descriptor_ < 0) descriptor_ = ::open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail("write");
  // A run that was killed may have got further than its checkpoint.
  if (!std::exchange(is_trimmed_, true) && ::ftruncate(descriptor_, end_) != 0) fail("write");
  const std::string_view bytes = bytes_of(values);
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t written =
        ::pwrite(descriptor_, &bytes[done], bytes.size() - done, end_ + static_cast<off_t>(done));
    if (written < 0 && errno != EINTR) fail("write");
    done += std::max<ssize_t>(written, 0);
  }
  if (for_good) {
    end_ += std::ssize(bytes);
    checksum_ = checksum_of(bytes, checksum_);
  }
}

bool Spool::read_bytes(std::int64_t offset, std::span<char> bytes) const {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t count =
        ::pread(descriptor_, &bytes[done], bytes.size() - done, offset + static_cast<off_t>(done));
    if (count == 0) errno = ENODATA;
    if (count <= 0 && errno != EINTR) return false;
    done += std::max<ssize_t>(count, 0);
  }
  return true;
}

void Spool::read(std::int64_t first, std::span<double> values) const {
  const std::int64_t offset = start_ + first * static_cast<std::int64_t>(sizeof(double));
  if (!read_bytes(offset, {reinterpret_cast<char*>(values.data()), values.size_bytes()})) fail("read");
}

void Spool::persist(Archive& archive) {
  archive("start", start_)("end", end_)("checksum", checksum_);
  if (!archive.is_reading()) {
    if (descriptor_ >= 0 && ::fdatasync(descriptor_) != 0 && errno != EINVAL) fail("write");
    return;
  }
  if (end_ == 0) return;
  descriptor_ = ::open(file_.c_str(), O_RDWR | O_CLOEXEC);
  std::vector<char> piece(std::size_t{1} << 20);
  std::uint32_t found = 0;
  bool is_whole = descriptor_ >= 0;
  for (std::int64_t offset = 0; is_whole && offset < end_; offset += std::ssize(piece)) {
    piece.resize(std::min(std::ssize(piece), end_ - offset));
    is_whole = read_bytes(offset, piece);
    found = checksum_of({piece.data(), piece.size()}, found);
  }
  if (is_whole && found == checksum_) return;
  refuse(
      "'{}' is missing or damaged, and the checkpoint needs its draws. Copy it again, or start the run anew "
      "with --force.",
      file_.string());
}

}  // namespace mc::detail
