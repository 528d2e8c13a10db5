// Starts this program again for each trial, and reads the folder that it writes.
#include "cli/gpu_test/runner.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cstdlib>
#include <thread>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "cli/ending.hpp"
#include "cli/signals.hpp"
#include "frontends/compile/fingerprint.hpp"
#include "frontends/compile/process.hpp"

namespace mc::cli {
namespace {

std::filesystem::path make_trial_folder() {
  std::string name =
      std::filesystem::absolute(std::filesystem::temp_directory_path()) / "manychain-test-XXXXXX";
  if (::mkdtemp(name.data()) == nullptr)
    fail_run("cannot make {}; set TMPDIR to a folder that can be written", name);
  return name;
}

}  // namespace

TrialRunner::TrialRunner(const Options& options)
    : chains_(options.chains.value_or(4096)),
      seconds_(options.max_seconds.value_or(60)),
      folder_(make_trial_folder()) {}

TrialRunner::~TrialRunner() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

Attempt TrialRunner::run(const Trial& trial, std::optional<int> gpu) const {
  detail::Invocation command{trial.arguments,
                             {"XDG_CACHE_HOME=" + folder_.string(), "MANYCHAIN_GPU_FORM=" + trial.form}};
  std::vector<std::string>& words = command.arguments;
  words.insert(words.begin(), std::filesystem::read_symlink("/proc/self/exe"));
  if (std::ranges::count(words, "--chains") == 0)
    words.insert(words.end(), {"--chains", std::to_string(chains_)});
  words.insert(words.end(), {"--draws", "40", "--keep", "4000", "--seed", "1", "--output", "out", "--quiet",
                             "--backend", gpu ? "cuda" : "cpu"});
  if (gpu) words.insert(words.end(), {"--devices", std::to_string(*gpu)});
  std::filesystem::remove_all(folder_ / "out");

  const std::chrono::duration<double> limit(trial.compiles() ? 5 * seconds_ : seconds_);
  const auto start = std::chrono::steady_clock::now();
  detail::Process process(command, folder_, folder_ / "log");
  std::optional<int> status;
  while (!(status = process.status())) {
    if (caught_signal() != 0) throw Cancelled();
    if (std::chrono::steady_clock::now() - start > limit) {
      return {
          .failure = fmt::format("it did not end in {:g} s; --max-seconds sets that limit", limit.count()),
          .is_overdue = true};
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
  }
  // The runs are too short for a verdict to be sure to pass. The exact answers judge them.
  const int ending = status.value_or(run_failed);
  if (ending == success || ending == not_converged) return {read_fit(folder_ / "out")};
  std::string log = detail::file_bytes(folder_ / "log").value_or("").substr(0, 1000);
  while (log.ends_with('\n')) log.pop_back();
  return {.failure = fmt::format("status {}: {}", ending, log)};
}

}  // namespace mc::cli
