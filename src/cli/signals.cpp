// The handler does only what is safe inside one.
#include "cli/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

#include "frontends/compile/process.hpp"
#include "team/launcher.hpp"

namespace mc::cli {
namespace {

std::atomic<int> first_signal = 0;
/// A rank may get one Ctrl-C twice: from its launcher, and from its watcher.
const bool is_rank = detail::launched_rank().has_value();

void note_signal(int number) {
  // A scheduler and a launcher may each send SIGTERM, and both leave time for a checkpoint.
  int none = 0;
  if (first_signal.compare_exchange_strong(none, number) || number != SIGINT || is_rank) return;
  detail::Process::terminate_all();
  ::_exit(128 + number);
}

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  ::sigaction(SIGINT, &action, nullptr);
  ::sigaction(SIGTERM, &action, nullptr);
  ignore_write_signals();
}

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int caught_signal() { return first_signal; }

}  // namespace mc::cli
