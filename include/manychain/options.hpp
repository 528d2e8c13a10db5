// How a run is set up. Every field has a working default, and the names are the command line's.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/data.hpp>
#include <manychain/kernels/moves/settings.hpp>
#include <manychain/tempering.hpp>

struct CUstream_st;  // cudaStream_t points to one

namespace mc {

namespace detail {
class Team;
}  // namespace detail

enum class Backend { automatic, cuda, cpu };

/// Whether warm-up may learn a nonlinear map, for hmc and nuts.
enum class Reparameterize { automatic, none };

/// Nested sampling and sequential Monte Carlo carry particles from the prior to the posterior, and give the
/// evidence. The chains then start from those particles.
enum class Algorithm { mcmc, nested, smc };

/// Whether a Stan program is compiled for the CPU, or runs at once on the evaluator. For a GPU it always is.
enum class Compile { automatic, never, always };

/// The word that the command line and run.json use: "auto", "cuda", "single", "random-walk"...
std::string_view name(Backend backend);
std::string_view name(Precision precision);
std::string_view name(Move move);
std::string_view name(Steps steps);
std::string_view name(Reparameterize reparameterize);
std::string_view name(Algorithm algorithm);
std::string_view name(Compile compile);

/// Only a large regression has the phase `prepare`, in which it builds its design. That comes first.
enum class Phase { compile, warmup, sampling, summary, prepare };

struct Progress {
  Phase phase = Phase::warmup;
  std::int64_t iterations = 0;  ///< done in this phase
  double fraction = 0;          ///< of this phase; an estimate where its length is not fixed
  /// Neither figure falls within a phase, but in a call that says why here. The text is a constant.
  std::string_view setback{};
};

inline constexpr std::int64_t keep_all = std::numeric_limits<std::int64_t>::max();

/// Where to estimate a parameter's marginal density.
struct DensityPoint {
  std::string variable;
  double value = 0;
};

/// A form of the stored draws: draws.csv, stan/chain_K.csv, or ArviZ's draws.nc.
enum class Format { csv, stan, netcdf };
std::string_view name(Format format);

struct WriteOptions {
  bool force = false;  ///< replace a run that the folder holds, and leave none of its files
  std::vector<Format> formats{Format::csv};
  bool report = true;  ///< write report.html
};

/// MPI's ranks, from mc::communicator in <manychain/mpi.hpp>.
using Communicator = std::shared_ptr<detail::Team>;

/// Designated initialisers follow this order, so a new field goes at the end.
struct Options {
  std::optional<std::int64_t> chains{};  ///< default: 1024 on the CPU, and enough to fill a GPU
  std::optional<std::int64_t> draws{};   ///< a chain; default: until converged with an ESS of 10,000
  std::optional<std::int64_t> warmup{};  ///< iterations; default: until tuned
  std::optional<std::uint64_t> seed{};   ///< default: random, and recorded
  Backend backend = Backend::automatic;
  Precision precision = Precision::automatic;
  Move move = Move::automatic;
  std::optional<int> threads{};        ///< default: all the cores that the process may use
  std::optional<std::int64_t> keep{};  ///< draws to store over all chains, or keep_all
  std::vector<Data> starts{};          ///< starting values by parameter name; the chains share them out

  MoveSettings move_settings{};
  /// In unconstrained coordinates. The covariance is the variances, or the whole matrix.
  std::vector<double> proposal_center{}, proposal_covariance{};

  // Other ends for a run. With `draws`, that is the most that it takes.
  std::optional<double> until_ess{};    ///< the smallest ESS to reach, in place of 10,000
  std::optional<double> until_mcse{};   ///< the largest standard error of any mean, in its own units
  std::optional<double> max_seconds{};  ///< of warm-up and sampling together

  std::optional<Tempering> tempering{};  ///< each of `chains` is then one ladder
  bool evidence = false;                 ///< also estimate the log marginal likelihood
  bool prior_draws = false;              ///< after sampling, also draw from the prior, for Trace::prior
  std::vector<DensityPoint> densities{};
  bool gibbs_checks = false;  ///< Ritter and Tanner's, and Zellner and Min's

  std::vector<int> devices{};  ///< the GPUs that share the chains; default: the calling thread's current one
  CUstream_st* stream = nullptr;  ///< all device work goes on this stream; default: a private one
  bool keep_on_device = false;    ///< leave the stored draws on the GPU, as Fit::device_draws()

  /// Its ranks share the chains, and all make the same call. Only rank 0 writes, and only its Fit has draws.
  Communicator communicator{};

  /// The run's folder, for its checkpoints and then its files.
  std::optional<std::filesystem::path> output{};
  WriteOptions writing{};
  std::optional<double> checkpoint_seconds{};  ///< default: 60, or more where that would cost over 2%
  /// Carries on the run in `output`, which must have had the same model, data and settings. Another `draws`,
  /// or other end, extends it.
  bool resume = false;

  /// Called between launches, on the calling thread. Returning false ends the run with Cancelled, after a
  /// checkpoint.
  std::function<bool(const Progress&)> progress{};

  Reparameterize reparameterize = Reparameterize::automatic;

  Algorithm algorithm = Algorithm::mcmc;
  std::optional<int> particles{};  ///< of each of the 128 populations of nested or smc; default: 128

  Compile compile = Compile::automatic;

  bool prior_only = false;           ///< leave the likelihood out
  std::optional<double> interval{};  ///< the share of the posterior between Estimate::lower and upper
};

}  // namespace mc
