// How a run was made, and how it went.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include <manychain/measurements.hpp>
#include <manychain/options.hpp>
#include <manychain/perfect.hpp>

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
  std::optional<Evidence> log_evidence;
  std::optional<Measurement> tail_probability;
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

  /// What the learned map undoes, such as "theta scales with tau". Empty if the run has none.
  std::string map;

  /// A ratio of mean squares that is about 1 by chance, and the ratio at which it would fail the verdict.
  struct Excess {
    double ratio = 0, limit = 0;
  };
  /// The test behind nested R-hat, for the variable that comes nearest to failing. Empty if none could be
  /// made.
  std::optional<Excess> mixing;

  std::optional<Evidence> evidence_check;  ///< a second estimate, of another kind
  std::optional<FittedReference> reference;
  std::optional<ParticleResult> particles;
  /// So many of the summary's last rows are generated quantities, which the verdict leaves out.
  std::int64_t generated = 0;
};

}  // namespace mc
