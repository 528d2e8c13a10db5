// Takes the PTX out of the fat binary that nvcc embeds in a program.
#include <dlfcn.h>

#include "runtime.hpp"

namespace emu {

std::string extract_ptx(const u8* fatbin) {
  const u8 *entry = fatbin + load<u16>(fatbin + 6), *end = entry + load<u64>(fatbin + 8), *best = nullptr;
  for (; entry < end; entry += load<u32>(entry + 4) + load<u64>(entry + 8))
    if (load<u16>(entry) == 1 && (!best || load<u32>(entry + 28) < load<u32>(best + 28))) best = entry;
  if (!best)
    throw Unsupported(
        "a binary without PTX: build with a virtual architecture, such as CMAKE_CUDA_ARCHITECTURES=75");
  const char* payload = reinterpret_cast<const char*>(best + load<u32>(best + 4));
  const u64 flags = load<u64>(best + 40), packed = load<u32>(best + 16);
  if (!(flags & 0xA000)) return {payload, load<u64>(best + 8)};
  std::string text(load<u64>(best + 56), '\0');
  const bool zstd = flags & 0x8000;
  void* unpack = dlsym(dlopen(zstd ? "libzstd.so.1" : "liblz4.so.1", RTLD_NOW),
                       zstd ? "ZSTD_decompress" : "LZ4_decompress_safe");
  if (!unpack) throw Unsupported("compressed PTX without libzstd or liblz4");
  const long size = zstd ? reinterpret_cast<long (*)(void*, size_t, const void*, size_t)>(unpack)(
                               text.data(), text.size(), payload, packed)
                         : reinterpret_cast<int (*)(const char*, char*, int, int)>(unpack)(
                               payload, text.data(), packed, text.size());
  if (size <= 0) throw Unsupported("PTX that does not decompress");
  text.resize(size);
  return text;
}

}  // namespace emu
