// Runs a trial as a command of its own, so that a kernel that hangs or faults takes only that process with
// it.
#pragma once

#include <filesystem>
#include <optional>
#include <string>

#include <manychain/fit.hpp>

#include "cli/gpu_test/trials.hpp"

namespace mc::cli {

struct Attempt {
  std::optional<Fit> fit{};
  std::string failure{};  ///< why there is no fit
  bool is_overdue = false;
};

/// Owns a temporary folder, for the inputs, the compiled models and the results.
class TrialRunner {
 public:
  explicit TrialRunner(const Options& options);
  ~TrialRunner();
  TrialRunner(const TrialRunner&) = delete;
  TrialRunner& operator=(const TrialRunner&) = delete;

  const std::filesystem::path& folder() const { return folder_; }
  /// On the CPU if there is no `gpu`. Throws Cancelled on a signal.
  Attempt run(const Trial& trial, std::optional<int> gpu) const;

 private:
  std::int64_t chains_;
  double seconds_;
  std::filesystem::path folder_;
};

}  // namespace mc::cli
