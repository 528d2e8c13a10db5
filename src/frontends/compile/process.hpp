// A child program, started from an argument vector and never through a shell.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace mc::detail {

struct Invocation {
  std::vector<std::string> arguments;      ///< the first is the program's path
  std::vector<std::string> environment{};  ///< NAME=value, over those of this process
};

/// The child leads a process group, so that its own children end with it.
class Process {
 public:
  /// Runs in `folder`, with both output streams in `log`. Throws RunError if it cannot start.
  Process(const Invocation& invocation, const std::filesystem::path& folder,
          const std::filesystem::path& log);
  /// Ends the child if it still runs.
  ~Process();
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;

  /// The exit status, or 128 plus the signal that ended it. Empty while it runs.
  std::optional<int> status();

  /// Sends SIGTERM to every running child. A signal handler may call it.
  static void terminate_all() noexcept;

 private:
  pid_t id_ = 0;
  std::optional<int> status_;
};

}  // namespace mc::detail
