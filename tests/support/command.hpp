// Runs a program as a user would, and captures what it prints.
#pragma once

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <chrono>
#include <csignal>
#include <cstdlib>
#include <ostream>
#include <string>
#include <thread>
#include <utility>
#include <vector>

#include "support/reseeding.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {

using Words = std::vector<std::string>;

inline Words joined(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

struct Outcome {
  int status = 0;  ///< the exit status; minus the signal's number if one killed it
  std::string out, err;

  friend std::ostream& operator<<(std::ostream& stream, const Outcome& outcome) {
    return stream << "status " << outcome.status << "\nstdout:\n"
                  << outcome.out << "stderr:\n"
                  << outcome.err;
  }
};

/// A program that runs until `finish`. `environment` holds NAME=value, over this process's own.
class RunningCommand {
 public:
  explicit RunningCommand(const Words& arguments, const Words& environment = {},
                          const std::filesystem::path& input = "/dev/null") {
    Words words = joined(joined({"env"}, environment), arguments);
    for (std::size_t index = 1; index < words.size(); ++index) {
      const bool is_seed = words[index - 1] == "--seed" && !words[index].empty() &&
                           words[index].size() < 10 &&
                           words[index].find_first_not_of("0123456789") == std::string::npos;
      if (is_seed) words[index] = std::to_string(reseeded(std::stoull(words[index])));
    }
    std::vector<char*> pointers;
    for (std::string& word : words) pointers.push_back(word.data());
    pointers.push_back(nullptr);

    posix_spawn_file_actions_t streams;
    posix_spawn_file_actions_init(&streams);
    posix_spawn_file_actions_addopen(&streams, STDIN_FILENO, input.c_str(), O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, (files_ / "out").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, (files_ / "err").c_str(), O_WRONLY | O_CREAT,
                                     0600);
    const int error = posix_spawnp(&id_, "env", &streams, nullptr, pointers.data(), environ);
    posix_spawn_file_actions_destroy(&streams);
    if (error != 0) throw std::system_error(error, std::generic_category(), arguments.front());
  }
  ~RunningCommand() {
    if (id_ == 0) return;
    send(SIGKILL);
    finish();
  }
  RunningCommand(const RunningCommand&) = delete;
  RunningCommand& operator=(const RunningCommand&) = delete;

  /// Waits up to a minute for `text` on standard error, and says whether it came.
  bool wait_for(const std::string& text) const {
    for (int waits = 0; waits < 6000; ++waits) {
      if (read_file(files_ / "err").find(text) != std::string::npos) return true;
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    }
    return false;
  }

  void send(int signal) const {
    if (id_ != 0) ::kill(id_, signal);
  }

  /// Returns once it stands still.
  void suspend() const {
    send(SIGSTOP);
    ::waitpid(id_, nullptr, WUNTRACED);
  }

  Outcome finish() {
    int status = 0;
    ::waitpid(std::exchange(id_, 0), &status, 0);
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), read_file(files_ / "out"),
            read_file(files_ / "err")};
  }

  /// For a program that might hang. After `limit` it is ended, and counts as killed.
  Outcome finish_within(std::chrono::seconds limit) {
    if (ends_within(limit)) return finish();
    // A launcher needs the chance to end its own processes.
    send(SIGTERM);
    if (!ends_within(std::chrono::seconds(10))) send(SIGKILL);
    Outcome outcome = finish();
    outcome.status = -SIGKILL;
    outcome.err += "\n[still running after " + std::to_string(limit.count()) + " s, so the test ended it]\n";
    return outcome;
  }

 private:
  /// Leaves the status for `finish`.
  bool ends_within(std::chrono::seconds limit) const {
    const auto end = std::chrono::steady_clock::now() + limit;
    do {
      siginfo_t ended{};
      if (::waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT) == 0 && ended.si_pid != 0) return true;
      std::this_thread::sleep_for(std::chrono::milliseconds(10));
    } while (std::chrono::steady_clock::now() < end);
    return false;
  }

  ScratchFolder files_;
  pid_t id_ = 0;
};

inline Outcome run_command(const Words& arguments, const Words& environment = {}) {
  return RunningCommand(arguments, environment).finish();
}

#ifdef MANYCHAIN_COMMAND
/// The command under test: $MANYCHAIN_COMMAND, else the path that the test's target defines.
inline std::string manychain_command() {
  const char* chosen = std::getenv("MANYCHAIN_COMMAND");
  return chosen != nullptr && *chosen != '\0' ? chosen : MANYCHAIN_COMMAND;
}

inline Outcome run_manychain(const Words& arguments, const Words& environment = {}) {
  return run_command(joined({manychain_command()}, arguments), environment);
}
#endif

}  // namespace mc::test
