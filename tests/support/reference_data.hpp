// Where tests find the project's own files, and the third-party data that is not committed.
#pragma once

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>

namespace mc::test {

inline std::filesystem::path source_file(const std::filesystem::path& relative) {
  return MANYCHAIN_SOURCE_DIR / relative;
}

/// A file under $MANYCHAIN_REFERENCE_DATA; empty if that is not set.
inline std::filesystem::path reference_file(const std::filesystem::path& relative) {
  const char* folder = std::getenv("MANYCHAIN_REFERENCE_DATA");
  return folder != nullptr && *folder != '\0' ? folder / relative : std::filesystem::path();
}

}  // namespace mc::test

#define REQUIRE_REFERENCE_DATA()             \
  if (mc::test::reference_file(".").empty()) \
  GTEST_SKIP() << "set MANYCHAIN_REFERENCE_DATA to the folder of reference posteriors"
