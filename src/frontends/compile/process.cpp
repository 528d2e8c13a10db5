// Starts, polls and ends children with posix_spawn and waitpid.
#include "frontends/compile/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <csignal>
#include <system_error>
#include <thread>

#include "base/messages.hpp"

namespace mc::detail {
namespace {

// A fixed table, because a signal handler reads it. 0 marks a free place.
std::array<std::atomic<pid_t>, 32> running_children;

void replace_child(pid_t from, pid_t to) {
  for (std::atomic<pid_t>& place : running_children) {
    if (pid_t expected = from; place.compare_exchange_strong(expected, to)) return;
  }
}

std::vector<std::string> whole_environment(std::vector<std::string> entries) {
  for (char** inherited = environ; *inherited != nullptr; ++inherited) {
    const std::string_view entry = *inherited;
    const std::string_view start = entry.substr(0, entry.find('=') + 1);
    const auto overrides = [start](const std::string& other) { return other.starts_with(start); };
    if (std::ranges::none_of(entries, overrides)) entries.emplace_back(entry);
  }
  return entries;
}

std::vector<char*> c_strings(std::vector<std::string>& texts) {
  std::vector<char*> pointers(texts.size() + 1, nullptr);
  std::transform(texts.begin(), texts.end(), pointers.begin(), [](std::string& text) { return text.data(); });
  return pointers;
}

}  // namespace

Process::Process(const Invocation& invocation, const std::filesystem::path& folder,
                 const std::filesystem::path& log) {
  std::vector<std::string> arguments = invocation.arguments;
  std::vector<std::string> environment = whole_environment(invocation.environment);
  const std::vector<char*> argument_pointers = c_strings(arguments);
  const std::vector<char*> environment_pointers = c_strings(environment);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
  posix_spawn_file_actions_addchdir_np(&actions, folder.c_str());

  // Signals that this process ignores or blocks must still reach the child.
  sigset_t all;
  sigset_t none;
  sigfillset(&all);
  sigemptyset(&none);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigdefault(&attributes, &all);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setflags(&attributes,
                           POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGDEF | POSIX_SPAWN_SETSIGMASK);

  const int error = posix_spawn(&id_, argument_pointers.front(), &actions, &attributes,
                                argument_pointers.data(), environment_pointers.data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0)
    fail_run("cannot start '{}': {}", arguments.front(), std::generic_category().message(error));
  replace_child(0, id_);
}

Process::~Process() {
  if (status()) return;
  // SIGTERM first, on which a compiler removes its temporary files.
  ::kill(-id_, SIGTERM);
  for (int waits = 0; !status(); ++waits) {
    if (waits == 100) ::kill(-id_, SIGKILL);
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
}

std::optional<int> Process::status() {
  if (status_) return status_;
  int outcome = 0;
  const pid_t ended = ::waitpid(id_, &outcome, WNOHANG);
  if (ended == 0) return std::nullopt;
  // Where SIGCHLD is ignored the status is lost. It reads as 0, and the child's files tell the rest.
  status_ = WIFSIGNALED(outcome) ? 128 + WTERMSIG(outcome) : WEXITSTATUS(outcome);
  replace_child(id_, 0);
  return status_;
}

void Process::terminate_all() noexcept {
  for (const std::atomic<pid_t>& place : running_children) {
    if (const pid_t id = place; id != 0) ::kill(-id, SIGTERM);
  }
}

}  // namespace mc::detail
