// The hash is 128-bit FNV-1a.
#include "frontends/compile/fingerprint.hpp"

#include <fmt/core.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <fstream>

namespace mc::detail {

std::string hash_of(std::string_view bytes) {
  constexpr __uint128_t prime = (__uint128_t{1} << 88U) + 0x13B;
  __uint128_t hash = (__uint128_t{0x6C62272E07BB0142} << 64U) + 0x62B821756295C58D;
  for (const char byte : bytes) hash = (hash ^ static_cast<unsigned char>(byte)) * prime;
  return fmt::format("{:016x}{:016x}", static_cast<std::uint64_t>(hash >> 64U),
                     static_cast<std::uint64_t>(hash));
}

std::optional<std::string> file_bytes(const std::filesystem::path& file) {
  std::error_code error;
  const std::uintmax_t size = std::filesystem::file_size(file, error);
  if (error) return std::nullopt;
  std::string bytes(size, '\0');
  std::ifstream in(file, std::ios::binary);
  if (!in.read(bytes.data(), static_cast<std::streamsize>(size))) return std::nullopt;
  return bytes;
}

std::string content_stamp(const std::filesystem::path& file) {
  const std::optional<std::string> bytes = file_bytes(file);
  return bytes ? hash_of(*bytes) : std::string();
}

std::string time_stamp(const std::filesystem::path& file) {
  struct stat status {};
  if (::stat(file.c_str(), &status) != 0) return {};
  return fmt::format("{}@{}.{:09}", status.st_size, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
}

bool is_system_file(const std::filesystem::path& file) {
  constexpr std::array roots{"/usr/include/", "/usr/lib/", "/usr/lib64/", "/usr/local/cuda", "/opt/cuda/"};
  const std::string path = file.lexically_normal().string();
  if (path.find("/manychain/third-party/") != std::string::npos) return true;
  return std::ranges::any_of(roots, [&](const char* root) { return path.starts_with(root); }) &&
         path.find("/manychain/") == std::string::npos;
}

}  // namespace mc::detail
