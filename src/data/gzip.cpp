// All the compressed bytes are at hand, so the limit on their growth holds for a pipe too.
#include "data/text.hpp"

#include <zlib.h>

#include <algorithm>
#include <memory>
#include <new>
#include <string_view>

#include "base/host_memory.hpp"
#include "base/messages.hpp"
#include "data/limits.hpp"

namespace mc::detail {
namespace {

constexpr std::string_view gzip_mark = "\x1F\x8B";

/// The last four bytes give the last member's size. They may be wrong, so they are only a hint.
std::size_t announced_size(std::string_view bytes) {
  constexpr std::size_t best_deflate_ratio = 1032;
  std::size_t size = 0;
  for (std::size_t back = 1; back <= std::min<std::size_t>(4, bytes.size()); ++back)
    size = size << 8U | static_cast<unsigned char>(bytes[bytes.size() - back]);
  return std::min(size, best_deflate_ratio * bytes.size());
}

}  // namespace

void decompress(Text& text) {
  if (!text.content.starts_with(gzip_mark)) return;
  std::string packed;
  packed.swap(text.content);
  const std::size_t most = std::max(free_gzip_bytes, max_gzip_ratio * packed.size());
  reserve_huge(text.content, std::min({announced_size(packed), most, max_text_bytes}) + 1);

  z_stream stream{};
  constexpr int with_gzip_header = 16 + MAX_WBITS;
  if (inflateInit2(&stream, with_gzip_header) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, decltype(&inflateEnd)> owner(&stream, inflateEnd);
  stream.next_in = reinterpret_cast<Bytef*>(packed.data());
  stream.avail_in = static_cast<uInt>(packed.size());
  std::vector<char> block(std::size_t{1} << 15U);
  while (true) {
    stream.next_out = reinterpret_cast<Bytef*>(block.data());
    stream.avail_out = static_cast<uInt>(block.size());
    const int status = inflate(&stream, Z_NO_FLUSH);
    if (status != Z_OK && status != Z_STREAM_END)
      refuse("{} is a gzip file that is damaged or cut short. Copy it again.", text.source);
    const std::size_t count = block.size() - stream.avail_out;
    check_size(text.content.size() + count, text.source);
    if (text.content.size() + count > most) {
      refuse(
          "{} grows to more than {} MiB and {} times its size, which is the limit. If that is as it should "
          "be, decompress it first.",
          text.source, free_gzip_bytes >> 20U, max_gzip_ratio);
    }
    text.content.append(block.data(), count);
    if (status != Z_STREAM_END) continue;
    // Files that were joined hold several members, and some programs pad the last with zeros.
    if (packed.find_first_not_of('\0', packed.size() - stream.avail_in) == std::string::npos) return;
    inflateReset(&stream);
  }
}

}  // namespace mc::detail
