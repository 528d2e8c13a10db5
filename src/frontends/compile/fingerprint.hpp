// Short texts that change when a file does.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace mc::detail {

inline constexpr std::size_t hash_length = 32;

/// Hexadecimal digits. It guards against accidents, not against an adversary.
std::string hash_of(std::string_view bytes);

/// Empty unless `file` is a regular file that can be read.
std::optional<std::string> file_bytes(const std::filesystem::path& file);

/// The hash of a file's content; "" if it cannot be read.
std::string content_stamp(const std::filesystem::path& file);
/// A file's size and modification time, which cost far less; "" if it is not there.
std::string time_stamp(const std::filesystem::path& file);

/// Whether `file` belongs to the system's compilers and libraries, which nobody edits.
bool is_system_file(const std::filesystem::path& file);

}  // namespace mc::detail
