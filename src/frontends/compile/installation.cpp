// An installed tree may have moved, so its headers are found from its library.
#include <fmt/core.h>

#include "base/library_file.hpp"
#include "base/messages.hpp"
#include "build_paths.hpp"
#include "frontends/compile/toolchain.hpp"

namespace mc::detail {

std::string header_folders() {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::equivalent(library_folder(), built_with::library_folder, error)) return built_with::header_folders;
  const fs::path installed = (library_folder() / built_with::headers_from_library).lexically_normal();
  if (!fs::exists(installed / "manychain/model.hpp", error))
    refuse("compiling a model needs manychain's headers, which are not in '{}'", installed.string());
  if (installed.native().find(':') != std::string::npos) {
    refuse("a compiler cannot search '{}' for headers; move manychain to a path with no colon",
           installed.string());
  }
  return fmt::format("{0}:{0}/manychain/third-party", installed.string());
}

}  // namespace mc::detail
