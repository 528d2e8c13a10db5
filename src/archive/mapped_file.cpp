// Mapped, so that a rank touches only its own columns of a large checkpoint.
#include "archive/mapped_file.hpp"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "base/messages.hpp"

namespace mc::detail {

MappedFile::MappedFile(const std::filesystem::path& file) {
  std::error_code error;
  size_ = std::filesystem::file_size(file, error);
  if (!error && size_ > 0) {
    const int descriptor = ::open(file.c_str(), O_RDONLY | O_CLOEXEC);
    memory_ = descriptor < 0 ? MAP_FAILED : ::mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
    if (memory_ == MAP_FAILED) error.assign(errno, std::generic_category());
    if (descriptor >= 0) ::close(descriptor);
  }
  if (error) refuse("cannot read '{}': {}", file.string(), error.message());
}

MappedFile::~MappedFile() {
  if (size_ > 0) ::munmap(memory_, size_);
}

}  // namespace mc::detail
