// flock on a file, since NFS cannot lock a folder. On a file system without locks, nothing is refused.
#include "files/folder_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <chrono>
#include <system_error>
#include <thread>

#include "base/messages.hpp"
#include "files/folder.hpp"

namespace mc::detail {
namespace {

constexpr const char* lock_name = ".lock";

/// It waits a little, for a run that has just been killed, or for another that is only looking.
void take_lock(int descriptor, int kind, const std::filesystem::path& folder) {
  for (int tries = 0; ::flock(descriptor, kind | LOCK_NB) != 0 && errno == EWOULDBLOCK; ++tries) {
    std::this_thread::sleep_for(std::chrono::milliseconds(20));
    if (tries < 15) continue;
    ::close(descriptor);
    refuse("another run is using '{}'. Wait for it, stop it, or choose another folder.", folder.string());
  }
}

}  // namespace

void FolderLock::require_free(const std::filesystem::path& folder) {
  const int descriptor = ::open((folder / lock_name).c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return;
  take_lock(descriptor, LOCK_SH, folder);
  ::close(descriptor);
}

FolderLock::FolderLock(const std::filesystem::path& folder) : file_(folder / lock_name) {
  std::error_code error;
  for (auto missing = folder; missing.has_relative_path() && !std::filesystem::exists(missing, error);
       missing = missing.parent_path()) {
    created_.push_back(missing);
  }
  create_folder(folder);
  for (struct stat held{}; held.st_nlink == 0;) {
    // The last holder may have removed the file that was opened here.
    if (descriptor_ >= 0) ::close(descriptor_);
    descriptor_ = ::open(file_.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    if (descriptor_ < 0)
      fail_run("cannot write '{}': {}", file_.string(), std::generic_category().message(errno));
    take_lock(descriptor_, LOCK_EX, folder);
    if (::fstat(descriptor_, &held) != 0) break;
  }
}

FolderLock::~FolderLock() {
  ::unlink(file_.c_str());
  ::close(descriptor_);
  for (const auto& folder : created_) ::rmdir(folder.c_str());
}

}  // namespace mc::detail
