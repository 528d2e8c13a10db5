// Reads the bytes of a file or of standard input, through gzip where they are compressed.
#include "data/text.hpp"

#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include "base/host_memory.hpp"
#include "base/messages.hpp"
#include "data/limits.hpp"
#include "data/nearest.hpp"

namespace mc::detail {
namespace {

struct CloseStream {
  void operator()(std::FILE* stream) const { std::fclose(stream); }
};
using Stream = std::unique_ptr<std::FILE, CloseStream>;

std::string suggest_file(const std::filesystem::path& file) {
  std::error_code error;
  std::vector<std::string> neighbours;
  for (const auto& entry :
       std::filesystem::directory_iterator(file.has_parent_path() ? file.parent_path() : ".", error)) {
    neighbours.push_back(entry.path().filename().string());
  }
  const std::string suggestion = did_you_mean(file.filename().string(), neighbours);
  return suggestion.ends_with('?') ? suggestion : " Check the path.";
}

Stream open_stream(const std::filesystem::path& file) {
  std::error_code error;
  if (file != "-" && std::filesystem::is_directory(file, error))
    refuse("'{}' is a folder. Name a data file in it.", file.string());
  Stream stream(file == "-" ? fdopen(dup(STDIN_FILENO), "rb") : std::fopen(file.c_str(), "rb"));
  if (!stream) {
    const int cause = errno;
    refuse("Cannot open '{}': {}.{}", file.string(), std::generic_category().message(cause),
           cause == ENOENT ? suggest_file(file) : "");
  }
  return stream;
}

}  // namespace

void check_size(std::uintmax_t bytes, const std::string& source) {
  if (bytes > max_text_bytes) {
    refuse("{} holds more than {} GiB, which is the limit. Keep only the columns you need.", source,
           max_text_bytes >> 30U);
  }
}

Text read_text(const std::filesystem::path& file, const std::optional<std::string>& encoding) {
  Text text{file == "-" ? "standard input" : file.string(), {}, {}};
  const Stream stream = open_stream(file);
  std::error_code no_size;
  if (const std::uintmax_t size = std::filesystem::file_size(file, no_size); !no_size && file != "-") {
    check_size(size, text.source);
    reserve_huge(text.content, size + 1);
  }
  std::vector<char> block(std::size_t{1} << 15U);
  while (const std::size_t count = std::fread(block.data(), 1, block.size(), stream.get())) {
    check_size(text.content.size() + count, text.source);
    text.content.append(block.data(), count);
  }
  if (std::ferror(stream.get()) != 0)
    refuse("Cannot read {}: {}.", text.source, std::generic_category().message(errno));
  decompress(text);
  decode(text, encoding);
  return text;
}

}  // namespace mc::detail
