// A file's bytes, read in place.
#pragma once

#include <filesystem>
#include <string_view>

namespace mc::detail {

class MappedFile {
 public:
  /// Throws InputError.
  explicit MappedFile(const std::filesystem::path& file);
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile();

  std::string_view bytes() const { return {static_cast<const char*>(memory_), size_}; }

 private:
  void* memory_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace mc::detail
