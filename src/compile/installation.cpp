// Asks the loader, so that an installed tree works wherever it is moved.
#include "compile/installation.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <manychain/error.hpp>

#include "compile/build_paths.hpp"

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

std::vector<std::filesystem::path> header_folders() {
  namespace fs = std::filesystem;
  const auto has_headers = [](const fs::path& folder) {
    std::error_code error;
    return fs::exists(folder / "manychain/kernels/launch.hpp", error);
  };
  const fs::path installed =
      (library_file().parent_path() / built_with::headers_from_library).lexically_normal();
  std::error_code error;
  // A build tree has the kernels alone, as a link into the sources.
  if (has_headers(installed) && fs::exists(installed / "manychain/fit.hpp", error)) return {installed};
  if (has_headers(built_with::build_headers)) return {built_with::source_headers, built_with::build_headers};
  throw InputError(
      fmt::format("compiling a model needs manychain's headers, which are not in '{}'", installed.string()));
}

}  // namespace mc::detail
