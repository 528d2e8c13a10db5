// The parent holds almost no memory, so the kernel picks the child when memory runs out.
#include "team/launcher.hpp"

#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <cstring>

#include "base/messages.hpp"

namespace mc::detail {

void go_on_watched(int rank) {
  sigset_t watched;
  sigset_t before;
  ::sigemptyset(&watched);
  for (const int number : {SIGINT, SIGTERM, SIGCHLD}) ::sigaddset(&watched, number);
  // Where it is ignored, the child's status is lost.
  std::signal(SIGCHLD, SIG_DFL);
  ::sigprocmask(SIG_BLOCK, &watched, &before);
  const pid_t parent = ::getpid();
  const pid_t child = ::fork();
  if (child <= 0) {
    // If there is no room for a second process, the rank runs unwatched.
    if (child == 0 && (::prctl(PR_SET_PDEATHSIG, SIGKILL) != 0 || ::getppid() != parent)) ::_exit(1);
    ::sigprocmask(SIG_SETMASK, &before, nullptr);
    return;
  }

  int status = 0;
  while (::waitpid(child, &status, WNOHANG) == 0) {
    const int number = ::sigwaitinfo(&watched, nullptr);
    if (number == SIGINT || number == SIGTERM) ::kill(child, number);
  }
  if (WIFEXITED(status)) ::_exit(WEXITSTATUS(status));
  const int number = WTERMSIG(status);
  if (number == SIGINT || number == SIGTERM) ::_exit(128 + number);
  fail_run("rank {} died of signal {} ({}){}", rank, number, ::strsignal(number),
           number == SIGKILL ? ", which is also how a job that is out of memory ends" : "");
}

}  // namespace mc::detail
