// Says which limit a failed allocation or thread has met.
#pragma once

#include <memory>
#include <new>
#include <string>
#include <string_view>
#include <system_error>
#include <thread>
#include <utility>

namespace mc::detail {

/// Such as "ulimit -v allows this process 61 MB".
std::string memory_limit_text();

/// What took the memory, and what would take less.
struct MemoryUse {
  std::string_view doing = "reading the data and building the model";
  std::string_view way_out = "use less data or a smaller model";
};

class OutOfMemory : public std::bad_alloc {
 public:
  explicit OutOfMemory(MemoryUse use = {});
  const char* what() const noexcept override { return message_->c_str(); }

 private:
  std::shared_ptr<const std::string> message_;  ///< shared, so that a copy cannot throw
};

/// Throws RunError. `way_out` says how to need fewer threads, if there is a way.
[[noreturn]] void fail_to_start_thread(const std::system_error& error, std::string_view way_out);

template <class Thread = std::jthread, class Body>
Thread start_thread(Body body, std::string_view way_out = {}) {
  try {
    return Thread(std::move(body));
  } catch (const std::system_error& error) {
    fail_to_start_thread(error, way_out);
  }
}

}  // namespace mc::detail
