// The result of a run: the table, the stored draws, the verdict, and how it was run.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <manychain/draws.hpp>
#include <manychain/error.hpp>
#include <manychain/options.hpp>
#include <manychain/perfect.hpp>
#include <manychain/summary.hpp>

namespace mc {

/// A parameter's marginal density at one value, three ways.
struct MarginalDensity {
  std::string variable;
  double value = 0;
  double kernel = Estimate::undefined;         ///< from the stored draws
  std::optional<Measurement> rao_blackwell{};  ///< where the sampler has that parameter's full conditional
  std::optional<Measurement> chen{};           ///< unless the conditional's support is too narrow
};

struct GibbsChecks {
  /// Of the log of the density over the averaged transition density. In a converged sampler its median is
  /// near the log evidence, and its sd is small.
  double ritter_tanner_median = 0, ritter_tanner_sd = 0;
  /// The log of the density's ratio at two points, over the sampler's estimate of it: 0 if converged.
  Measurement zellner_min;
};

/// What run.json holds. Nothing here is left `automatic`.
struct Run {
  using Texts = std::vector<std::pair<std::string, std::string>>;

  std::uint64_t seed = 0;
  Backend backend = Backend::cpu;
  std::string device;
  Precision precision = Precision::float64;
  Move move = Move::hmc;
  int threads = 1;
  int ranks = 1, devices = 1;  ///< that shared the chains, since the run was last resumed
  std::int64_t chains = 0, superchains = 0, draws = 0, warmup = 0;
  std::int64_t stored_chains = 0, stored_draws = 0, thin = 1;
  /// Every draw went to the files, and the stored draws are only a sample of them.
  bool streamed = false;
  std::int64_t checkpoints = 0, resumes = 0;

  Texts model;   ///< what was fitted: the formula and family, or the model's file; and the data's file
  Texts priors;  ///< a regression's, by parameter

  std::vector<std::string> warnings;  ///< each fails the verdict, and says what to try
  std::vector<std::string> notices;   ///< worth knowing, but the verdict stands

  double acceptance = 0;
  std::int64_t divergences = 0;
  std::int64_t nan_rejections = 0;  ///< proposals whose density was NaN
  double step_size = 0;
  std::string metric;                           ///< "dense", or "diagonal + rank 12"
  double rounding_noise = Estimate::undefined;  ///< sd of the log density's error in single precision

  /// The moves that make up the sampler, in order.
  struct Part {
    std::string name;
    double acceptance = 0;
    double share = 1;                        ///< of the iterations in which it ran
    double step_size = Estimate::undefined;  ///< where it has one
  };
  std::vector<Part> parts;  ///< none for hmc, random-walk or `propose` on their defaults
  // As in Options.
  MoveSettings move_settings;
  std::vector<double> proposal_center, proposal_covariance;

  std::optional<double> until_ess, until_mcse, max_seconds;
  std::optional<TemperingResult> tempering;
  std::optional<Measurement> log_evidence, tail_probability;
  std::string evidence_method;  ///< "stepping stones", "Chib" or "Chib-Jeliazkov"
  std::vector<MarginalDensity> densities;
  std::optional<GibbsChecks> gibbs_checks;
  std::optional<Coalescence> coalescence;

  struct {
    double compile = 0, warmup = 0, sampling = 0, summary = 0;
    double checkpoints = 0;  ///< a part of the others
  } seconds;
  struct {
    std::int64_t messages = 0, bytes = 0;
  } traffic;  ///< to and from the first rank or device
  struct {
    std::int64_t warmup = 0, sampling = 0;  ///< of the gradient or the density, over all chains
    std::int64_t warmup_per_chain = 0;      ///< along one chain, its pilot's included
  } evaluations;
};

/// What a run saw beside its draws. Any part may be empty.
struct Trace {
  /// "log_density", "acceptance" and "diverged", for each stored draw. The last two cover the iterations
  /// since the stored draw before.
  Draws statistics;
  /// Draws of the variables from the prior, as one chain. Empty where the prior is improper.
  Draws prior;

  /// The pilot chains after some warm-up iterations.
  struct Stage {
    std::int64_t iteration = 0;
    double step_size = 0, acceptance = 0;
    double log_density_q5 = 0, log_density_median = 0, log_density_q95 = 0;
  };
  std::vector<Stage> warmup;
  /// Under tempering, the rung of a few replicas after each of the first scans. The coldest is 0.
  std::vector<std::vector<int>> replica_paths;
};

class Fit {
 public:
  Fit(Run run, Summary summary, Draws draws, DeviceDraws device_draws = {}, Trace trace = {})
      : run_(std::move(run)),
        summary_(std::move(summary)),
        draws_(std::move(draws)),
        device_draws_(std::move(device_draws)),
        trace_(std::move(trace)) {}

  const Run& run() const { return run_; }
  const Summary& summary() const { return summary_; }
  /// Empty under Options::keep_on_device.
  const Draws& draws() const { return draws_; }
  /// Empty without Options::keep_on_device.
  const DeviceDraws& device_draws() const { return device_draws_; }
  const Trace& trace() const { return trace_; }

  bool converged() const { return run_.warnings.empty(); }
  /// The verdict in words. A failing one says why, and what to try.
  std::string verdict() const;

  /// Writes the run's files, as docs/files.md describes them. A failure leaves an earlier run as it was.
  void write(const std::filesystem::path& folder, const WriteOptions& options = {}) const;

 private:
  Run run_;
  Summary summary_;
  Draws draws_;
  DeviceDraws device_draws_;
  Trace trace_;
};

/// A run ended, but Options::output could not take it. Here are its results.
struct WriteError : RunError {
  WriteError(const std::string& cause, Fit result)
      : RunError(cause), fit(std::make_shared<const Fit>(std::move(result))) {}
  std::shared_ptr<const Fit> fit;
};

/// Throws the InputError that Fit::write would: for a folder that holds a run or cannot be written, or
/// for a format that this build lacks. It changes nothing, so call it before a long run.
void check_output(const std::filesystem::path& folder, const WriteOptions& options = {});

/// Reads what Fit::write wrote, in any format. Throws InputError if it is not a whole run.
Fit read_fit(const std::filesystem::path& folder);

}  // namespace mc
