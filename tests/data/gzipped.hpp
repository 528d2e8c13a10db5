// Compresses a test's text.
#pragma once

#include <zlib.h>

#include <string>
#include <string_view>

#include "support/scratch_folder.hpp"

namespace mc::test {

inline std::string gzipped(std::string_view bytes) {
  const ScratchFolder folder;
  gzFile stream = gzopen((folder / "packed").c_str(), "wb");
  gzwrite(stream, bytes.data(), bytes.size());
  gzclose(stream);
  return read_file(folder / "packed");
}

}  // namespace mc::test
