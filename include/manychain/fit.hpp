// The result of a run: the table, the stored draws, the verdict, and how it was run.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <manychain/draws.hpp>
#include <manychain/options.hpp>
#include <manychain/summary.hpp>

namespace mc {

/// What run.json holds. Nothing here is left `automatic`.
struct Run {
  using Texts = std::vector<std::pair<std::string, std::string>>;

  std::uint64_t seed = 0;
  Backend backend = Backend::cpu;
  std::string device;
  Precision precision = Precision::float64;
  Move move = Move::hmc;
  int threads = 1;
  std::int64_t chains = 0, superchains = 0, draws = 0, warmup = 0;
  std::int64_t stored_chains = 0, stored_draws = 0, thin = 1;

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

  std::optional<TemperingResult> tempering;
  std::optional<Measurement> log_evidence, tail_probability;

  struct {
    double compile = 0, warmup = 0, sampling = 0, summary = 0;
  } seconds;
  struct {
    std::int64_t warmup = 0, sampling = 0;  ///< of the gradient or the density, over all chains
    std::int64_t warmup_per_chain = 0;      ///< along one chain, its pilot's included
  } evaluations;
};

class Fit {
 public:
  Fit(Run run, Summary summary, Draws draws, DeviceDraws device_draws = {})
      : run_(std::move(run)),
        summary_(std::move(summary)),
        draws_(std::move(draws)),
        device_draws_(std::move(device_draws)) {}

  const Run& run() const { return run_; }
  const Summary& summary() const { return summary_; }
  /// Empty under Options::keep_on_device.
  const Draws& draws() const { return draws_; }
  /// Empty without Options::keep_on_device.
  const DeviceDraws& device_draws() const { return device_draws_; }

  bool converged() const { return run_.warnings.empty(); }
  /// The verdict in words. A failing one says why, and what to try.
  std::string verdict() const;

  /// Writes summary.csv, draws.csv and run.json. A folder that holds a run is refused without `force`.
  void write(const std::filesystem::path& folder, bool force = false) const;

 private:
  Run run_;
  Summary summary_;
  Draws draws_;
  DeviceDraws device_draws_;
};

}  // namespace mc
