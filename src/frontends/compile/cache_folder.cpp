// Locks are flock's, which the system releases when their process dies.
#include "frontends/compile/cache_folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <functional>
#include <system_error>
#include <utility>
#include <vector>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/compile/toolchain.hpp"

namespace mc::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* lock_file = "lock";

bool make_writable_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  return !error && ::access(folder.c_str(), W_OK | X_OK) == 0;
}

/// Code is loaded from it, so it must not be one that another user has prepared.
fs::path private_temporary_folder() {
  std::error_code error;
  fs::path parent = fs::temp_directory_path(error);
  parent = error ? "/tmp" : fs::absolute(parent);
  fs::path folder = parent / fmt::format("manychain-{}", ::geteuid());
  ::mkdir(folder.c_str(), S_IRWXU);
  struct stat status {};
  if (::lstat(folder.c_str(), &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == ::geteuid() &&
      (status.st_mode & ACCESSPERMS) == S_IRWXU) {
    return folder;
  }
  std::string unique = folder.string() + "-XXXXXX";
  if (::mkdtemp(unique.data()) == nullptr) {
    throw RunError(
        "there is nowhere to compile the model; set XDG_CACHE_HOME to a folder that can be written");
  }
  return unique;
}

std::vector<fs::path> folder_contents(const fs::path& folder) {
  std::vector<fs::path> contents;
  std::error_code error;
  for (fs::directory_iterator item(folder, error); !error && item != fs::directory_iterator();
       item.increment(error)) {
    contents.push_back(item->path());
  }
  return contents;
}

void remove_all_but_lock(const fs::path& entry) {
  std::error_code ignored;
  for (const fs::path& item : folder_contents(entry)) {
    if (item.filename() != lock_file) fs::remove_all(item, ignored);
  }
}

}  // namespace

fs::path cache_folder() {
  fs::path parent = environment_value("XDG_CACHE_HOME");
  if (const fs::path home = environment_value("HOME"); parent.empty() && !home.empty())
    parent = home / ".cache";
  if (!parent.empty() && make_writable_folder(parent / "manychain"))
    return fs::absolute(parent / "manychain");
  return private_temporary_folder();
}

EntryLock::~EntryLock() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

bool EntryLock::try_lock() {
  const fs::path file = entry_ / lock_file;
  std::error_code error;
  if (fs::is_regular_file(entry_, error)) fs::remove(entry_, error);
  fs::create_directories(entry_, error);
  if (descriptor_ >= 0) ::close(descriptor_);
  descriptor_ = ::open(file.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (descriptor_ < 0) {
    if (errno == ENOENT && !error) return false;  // pruned just now
    if (!error) error.assign(errno, std::generic_category());
    fail_run("cannot use the cache at '{}': {}", entry_.string(), error.message());
  }
  // Some cluster file systems have no locks. There, unique names and renaming keep runs apart.
  enforced_ = ::flock(descriptor_, LOCK_EX | LOCK_NB) == 0;
  if (!enforced_ && errno == EWOULDBLOCK) return false;

  // A lock on a file that pruning has removed excludes nobody.
  struct stat held {};
  struct stat named {};
  if (::fstat(descriptor_, &held) != 0 || ::stat(file.c_str(), &named) != 0 || held.st_ino != named.st_ino)
    return false;
  ::futimens(descriptor_, nullptr);
  return true;
}

void EntryLock::clear_entry() const {
  if (enforced_) remove_all_but_lock(entry_);
}

void prune_cache(const fs::path& cache, std::size_t keep) {
  std::error_code error;
  std::vector<std::pair<fs::file_time_type, fs::path>> entries;
  for (const fs::path& entry : folder_contents(cache)) {
    const fs::file_time_type used = fs::last_write_time(entry / lock_file, error);
    const bool ours = !error && entry.filename().native().size() == hash_length;
    if (ours && ::access(entry.c_str(), W_OK) == 0) entries.emplace_back(used, entry);
  }
  std::ranges::sort(entries, std::greater());
  for (; entries.size() > keep; entries.pop_back()) {
    const fs::path& entry = entries.back().second;
    EntryLock lock(entry);
    if (!lock.try_lock()) continue;
    // The lock goes last: from then on another run may be filling the folder again.
    remove_all_but_lock(entry);
    fs::remove(entry / lock_file, error);
    fs::remove(entry, error);
  }
}

}  // namespace mc::detail
