// Uses the system's calls, since streams do not say why a write failed.
#include "base/pending_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <cerrno>
#include <random>
#include <system_error>
#include <utility>

#include "base/messages.hpp"

namespace mc::detail {

PendingFile::PendingFile(std::filesystem::path file) : file_(std::move(file)) {
  temporary_ =
      file_.parent_path() / fmt::format(".{}.{:08x}.part", file_.filename().string(), std::random_device()());
  descriptor_ = ::open(temporary_.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (descriptor_ < 0) fail();
}

PendingFile::~PendingFile() {
  if (descriptor_ >= 0) ::close(descriptor_);
  if (!temporary_.empty()) ::unlink(temporary_.c_str());
}

void PendingFile::write(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
}

void PendingFile::close() {
  // A network file system may report a full disk only on closing.
  if (descriptor_ >= 0 && ::close(std::exchange(descriptor_, -1)) != 0) fail();
}

void PendingFile::publish() {
  close();
  if (::rename(temporary_.c_str(), file_.c_str()) != 0) fail();
  temporary_.clear();
}

void PendingFile::publish_durably() {
  if (::fsync(descriptor_) != 0 && errno != EINVAL) fail();
  publish();
  const int folder = ::open(file_.parent_path().c_str(), O_RDONLY | O_CLOEXEC);
  // Where this fails, a loss of power can only bring the earlier file back.
  if (folder >= 0) {
    ::fsync(folder);
    ::close(folder);
  }
}

bool is_pending_name(std::string_view name) {
  constexpr std::size_t tail = std::string_view(".01234567.part").size();
  return name.size() > tail && name.starts_with('.') && name.ends_with(".part") &&
         name[name.size() - tail] == '.' &&
         name.find_first_not_of("0123456789abcdef", name.size() - tail + 1) == name.size() - 5;
}

void PendingFile::fail() const {
  const std::string cause = std::generic_category().message(errno);
  fail_run("cannot write '{}': {}", file_.string(), cause);
}

}  // namespace mc::detail
