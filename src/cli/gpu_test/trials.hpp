// The runs of `manychain devices --test`: one for each kind of kernel, with its exact answers.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace mc::cli {

struct ExactMoments {
  std::string variable;
  double mean = 0, sd = 0;
};

struct Trial {
  std::string name;
  std::vector<std::string> arguments;  ///< of the command, less the back end, the sizes and the output
  std::vector<ExactMoments> exact;
  std::optional<double> log_evidence{};
  std::string form{};  ///< as MANYCHAIN_GPU_FORM has it

  bool compiles() const { return arguments.front() == "run"; }
};

/// Writes the inputs into `folder`, in which the commands are to run.
std::vector<Trial> prepare_trials(const std::filesystem::path& folder);

}  // namespace mc::cli
