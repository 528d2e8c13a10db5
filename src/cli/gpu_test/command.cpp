// Judges each trial against its exact answers and the CPU, and prints what a bug report needs.
#include <fmt/core.h>
#include <sys/utsname.h>

#include <algorithm>
#include <cmath>
#include <iostream>
#include <map>

#include <manychain/devices.hpp>
#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/terminal_text.hpp"
#include "cli/actions.hpp"
#include "cli/gpu_test/runner.hpp"
#include "cli/printing.hpp"
#include "cli/signals.hpp"
#include "device/device.hpp"
#include "frontends/compile/toolchain.hpp"
#include "team/launcher.hpp"

namespace mc::cli {
namespace {

/// The largest of a trial's errors, in standard errors.
class WorstError {
 public:
  /// By an estimate, a right GPU exceeds it about once in 10,000 tests, even with the noisy errors of 32
  /// chains.
  static constexpr double limit = 6;

  double size = 0;
  std::string text;

  void add(const std::string& what, double found, double expected, double error, const char* source) {
    const double distance = found == expected ? 0 : std::abs(found - expected) / error;
    if (distance <= size) return;
    size = std::isnan(distance) ? HUGE_VAL : distance;
    text = fmt::format("{} is {:.5g} +- {:.2g}, but {:.5g} {}", what, found, error, expected, source);
  }
};

WorstError judge_trial(const Trial& trial, const Fit& gpu, const Fit& cpu) {
  WorstError worst;
  for (const Estimate& twin : cpu.summary().rows) {
    const Estimate& row = gpu.summary()[twin.variable];
    // Chains that mix badly would excuse themselves by their large errors.
    const double error = std::min(row.mcse_mean, 2 * twin.mcse_mean);
    const double sd_error = std::min(row.mcse_sd, 2 * twin.mcse_sd);
    const std::string mean = "the mean of " + row.variable;
    const std::string sd = "the sd of " + row.variable;
    const auto exact = std::ranges::find(trial.exact, row.variable, &ExactMoments::variable);
    if (exact != trial.exact.end()) {
      worst.add(mean, row.mean, exact->mean, error, "exactly");
      // An indicator's sd follows from its mean, and is flat in it near a half.
      worst.add(sd, row.sd, exact->sd, std::max(sd_error, error / 2), "exactly");
    }
    worst.add(mean, row.mean, twin.mean, std::hypot(error, twin.mcse_mean), "on the CPU");
  }
  if (trial.log_evidence) {
    const Evidence found = gpu.run().log_evidence.value_or(Evidence());
    worst.add("the log evidence", found.estimate, *trial.log_evidence, found.se, "exactly");
  }
  return worst;
}

double seconds_of(const Fit& fit) { return fit.run().seconds.warmup + fit.run().seconds.sampling; }

class GpuTest {
 public:
  explicit GpuTest(const Options& options) : runner_(options), trials_(prepare_trials(runner_.folder())) {}

  int failures = 0;

  void test(const DeviceInfo& gpu) {
    std::cout << fmt::format("\ncuda {:<20}{:>9}{:>9}{:>9}  result\n", gpu.index, "GPU (s)", "CPU (s)",
                             "error");
    if (!gpu.usable) return fail("all", gpu.description);
    for (const Trial& trial : trials_) {
      if (const std::string lack = trial.compiles() ? detail::why_no_cuda_toolchain() : ""; !lack.empty()) {
        say(trial.name, "skipped: " + lack);
        continue;
      }
      const Attempt attempt = runner_.run(trial, gpu.index);
      if (attempt.is_overdue) return fail(trial.name, attempt.failure + ". The rest were not tried");
      if (attempt.fit) {
        compare(trial, *attempt.fit);
      } else {
        fail(trial.name, attempt.failure);
      }
    }
  }

 private:
  void compare(const Trial& trial, const Fit& fit) {
    if (!on_cpu_.contains(trial.name)) on_cpu_[trial.name] = runner_.run(trial, std::nullopt);
    const Attempt& cpu = on_cpu_[trial.name];
    if (!cpu.fit) return fail(trial.name, "on the CPU, " + cpu.failure);
    const WorstError worst = judge_trial(trial, fit, *cpu.fit);
    const std::string figures = fmt::format("{:>9.2f}{:>9.2f}{:>9.1f}", seconds_of(fit), seconds_of(*cpu.fit),
                                            std::min(worst.size, 999.0));
    if (worst.size > WorstError::limit) return fail(trial.name, worst.text, figures);
    say(trial.name, "right", figures);
  }

  void fail(const std::string& name, const std::string& cause, const std::string& figures = "") {
    ++failures;
    say(name, "FAILED: " + cause, figures);
  }

  static void say(const std::string& name, const std::string& result, const std::string& figures = "") {
    std::cout << fmt::format("{:<25}{:<27}  {}", name, figures, detail::printable_lines(result)) << std::endl;
  }

  TrialRunner runner_;
  std::vector<Trial> trials_;
  std::map<std::string, Attempt> on_cpu_;
};

std::vector<DeviceInfo> gpus_among(const std::vector<DeviceInfo>& all, const std::vector<int>& asked) {
  std::vector<DeviceInfo> gpus(all.begin() + 1, all.end());
  if (gpus.front().name.empty()) throw RunError("there is no GPU to test: " + gpus.front().description);
  for (const int index : asked) {
    if (index < 0 || index >= std::ssize(gpus)) refuse("there is no GPU {}: see `manychain devices`", index);
  }
  std::erase_if(gpus, [&](const DeviceInfo& gpu) {
    return !asked.empty() && std::ranges::count(asked, gpu.index) == 0;
  });
  return gpus;
}

}  // namespace

void test_gpus(const Options& options) {
  if (detail::launched_rank()) refuse("devices --test runs as one process; start it without a launcher");
  if (options.chains.value_or(32) < 32) refuse("devices --test needs at least 32 --chains");
  if (!(options.max_seconds.value_or(1) > 0)) refuse("--max-seconds must be above 0");
  const std::vector<DeviceInfo> all = devices();
  const std::vector<DeviceInfo> gpus = gpus_among(all, options.devices);
  catch_signals();
  GpuTest test(options);

  utsname system{};
  ::uname(&system);
  std::cout << "If anything fails, paste all from here to the closing ``` into a bug report.\n```text\n"
            << fmt::format("manychain {}, {} {} {}, {}\n", MANYCHAIN_VERSION, system.sysname, system.release,
                           system.machine, detail::cuda_versions());
  print_devices(all);
  for (const DeviceInfo& gpu : gpus) test.test(gpu);
  std::cout
      << "```\nTimes are of warm-up and sampling. An error is the trial's largest, in standard errors.\n";
  if (test.failures > 0) fail_run("{} of the trials failed", test.failures);
  std::cout << "All that ran are right.\n";
}

}  // namespace mc::cli
