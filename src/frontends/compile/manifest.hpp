// The record of what a compiled module was made from.
#pragma once

#include <chrono>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mc::detail {

struct Manifest {
  struct Input {
    std::filesystem::path file;
    std::string stamp;  ///< "" if the file could not be read, which never counts as current
  };

  std::string module_hash;
  std::vector<Input> inputs;

  /// Stamps the files that a compiler's -MD output lists. It named them relative to `folder`.
  static Manifest from_make_rule(std::string_view rule, const std::filesystem::path& folder);
  /// Empty if `text` is damaged.
  static std::optional<Manifest> from_text(std::string_view text);
  std::string text() const;

  bool is_complete() const;
  /// An input that no longer matches its stamp.
  std::optional<std::filesystem::path> changed_input() const;
  /// An input that was written after `start`, so that its stamp may not be of what the compiler read.
  std::optional<std::filesystem::path> input_written_since(std::chrono::system_clock::time_point start) const;
};

}  // namespace mc::detail
