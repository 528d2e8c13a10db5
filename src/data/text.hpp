// A file's content as UTF-8 with \n line ends, however it was compressed and encoded.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace mc::detail {

struct Text {
  std::string source;  ///< the file's name, for messages
  std::string content;
  std::vector<std::string> notices;
};

/// "-" is standard input.
Text read_text(const std::filesystem::path& file, const std::optional<std::string>& encoding = {});

/// Throws InputError past the limit on a file's size.
void check_size(std::uintmax_t bytes, const std::string& source);

/// Replaces the content with what it holds, if it begins as gzip does.
void decompress(Text& text);

/// Turns the bytes in `text.content` into UTF-8 with \n line ends.
void decode(Text& text, const std::optional<std::string>& encoding);

}  // namespace mc::detail
