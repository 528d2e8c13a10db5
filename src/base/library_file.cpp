// Asks the loader, so that an installed tree works wherever it is moved.
#include "base/library_file.hpp"

#include <dlfcn.h>

namespace mc::detail {

std::filesystem::path library_file() {
  static const char anchor = 0;
  Dl_info info{};
  std::error_code error;
  if (::dladdr(&anchor, &info) != 0 && info.dli_fname != nullptr) {
    if (auto file = std::filesystem::canonical(info.dli_fname, error); !error) return file;
  }
  // Linked into a program, whose name the loader knows only as it was typed.
  return std::filesystem::canonical("/proc/self/exe", error);
}

std::filesystem::path library_folder() {
  const std::filesystem::path folder = library_file().parent_path();
  const std::filesystem::path above = folder.parent_path();
  return above.filename() == "glibc-hwcaps" ? above.parent_path() : folder;
}

}  // namespace mc::detail
