// The one table of options. The command line, the checks, resuming and run.json all read it, so a new field
// of mc::Options needs only its row here.
#pragma once

#include <limits>
#include <string_view>
#include <type_traits>

#include <manychain/options.hpp>

namespace mc::detail {

struct Option {
  /// The heading that it stands under in a command's help.
  enum Group {
    sampling,
    goal,
    measurements,
    move,
    move_setting,
    perfect,
    stan,
    tempering,
    engine,
    hardware,
    output,
    library
  };
  /// What resuming a run makes of it.
  enum OnResume {
    must_match,  ///< it decides the draws
    given_anew,  ///< the command that resumes sets it
    if_given,    ///< that command may set it
    unchecked
  };
  struct Range {
    double least = -std::numeric_limits<double>::infinity(), most = std::numeric_limits<double>::infinity();
    const char* example = nullptr;  ///< if set, it must be finite and above 0, as this is
  };

  Group group;
  const char* flag;  ///< for a row of the group `library`, its name in a message
  const char* kind;  ///< of its value, in the help; empty for a switch
  const char* help;  ///< it follows the list of an enum's choices
  OnResume on_resume = must_match;
  Range range{};
  std::string_view word_for_unset{}, word_for_most{};
};

/// A random stream has room for 2^36.
inline constexpr std::int64_t most_iterations = 10'000'000'000;

/// Calls row(option, member) for each, in the order of the help. The member is of Options, or of a struct in
/// it.
template <class Row>
void for_each_option(const Row& row) {
  using enum Option::Group;
  using enum Option::OnResume;
  using O = Option;
  // clang-format off
  row(O{sampling, "--chains", "N", "Chains to run. Default: 128 to 1024 on the CPU, and enough to fill a GPU",
        must_match, {1, 1e9}}, &Options::chains);
  row(O{sampling, "--draws", "N", "Draws per chain. Default: until converged, with an ESS of 10,000", given_anew,
        {1, most_iterations}}, &Options::draws);
  row(O{sampling, "--warmup", "N", "Warm-up iterations. Default: until tuned", must_match, {0, most_iterations}},
      &Options::warmup);
  row(O{goal, "--until-ess", "N", "Stop once converged and every ESS is at least N. Default: 10,000", given_anew,
        {.example = "1000"}}, &Options::until_ess);
  row(O{goal, "--until-mcse", "X", "Stop once converged with no mean's standard error above X", given_anew,
        {.example = "0.01"}}, &Options::until_mcse);
  row(O{goal, "--max-seconds", "S", "Stop after this long, warm-up included, and say what is missing", given_anew,
        {.example = "60"}}, &Options::max_seconds);
  row(O{sampling, "--precision", "NAME", "; auto is single where rounding does no harm"}, &Options::precision);
  row(O{sampling, "--algorithm", "NAME", "; nested sampling and sequential Monte Carlo also give the evidence"},
      &Options::algorithm);
  row(O{sampling, "--particles", "N", "For nested and smc: particles in each of 128 populations. Default: 128",
        must_match, {8, 65536}}, &Options::particles);

  row(O{sampling, "--prior-only", "", "Sample the prior: leave the likelihood out"}, &Options::prior_only);

  row(O{measurements, "--interval", "SHARE", "Also give central intervals that hold this share, such as 0.95", if_given,
        {0.001, 0.999999}}, &Options::interval);
  row(O{measurements, "--evidence", "", "Also estimate the log marginal likelihood"}, &Options::evidence);
  row(O{measurements, "--density-at", "NAME=X,...", "Also estimate NAME's marginal density at each X. May be repeated",
        unchecked}, &Options::densities);
  row(O{measurements, "--gibbs-checks", "", "Also check a Gibbs sampler's convergence (Ritter-Tanner, Zellner-Min)",
        unchecked}, &Options::gibbs_checks);

  row(O{move, "--move", "NAME", "; auto is the model's own, or hmc where there is a gradient"}, &Options::move);
  row(O{move, "--reparameterize", "NAME", "; auto lets warm-up learn a change of variables for funnels and curves"},
      &Options::reparameterize);
  row(O{move_setting, "--step-size", "X", "The proposal's scale, in sds of its covariance. Default: tuned"},
      &MoveSettings::step_size);
  row(O{move_setting, "--steps", "NAME", ": the proposal's distribution"}, &MoveSettings::steps);
  row(O{move_setting, "--freedom", "X", "Use a Student-t proposal with X degrees of freedom"}, &MoveSettings::freedom);
  row(O{move_setting, "--tries", "N", "For multiple-try: candidates per iteration. Default: 4"},
      &MoveSettings::tries);
  row(O{move_setting, "--leapfrog-steps", "N", "For hmc: the mean number of steps per trajectory. Default: tuned"},
      &MoveSettings::leapfrog_steps);
  row(O{move_setting, "--bound", "X",
        "For accept-reject: the ratio of envelope to density at the mode. Default: tuned"}, &MoveSettings::bound);
  row(O{move_setting, "--proposal-center", "X,...", "The proposal's centre, unconstrained. Default: fitted in warm-up"},
      &Options::proposal_center);
  row(O{move_setting, "--proposal-covariance", "X,...",
        "The proposal's variances, or its whole matrix. Default: fitted in warm-up"}, &Options::proposal_covariance);
  row(O{perfect, "--fill", "", "Use Fill's algorithm in place of coupling from the past"}, &MoveSettings::fill);
  row(O{perfect, "--max-sweeps", "N", "Give up if a draw needs more than N sweeps. Default: 65536"},
      &MoveSettings::max_sweeps);

  row(O{stan, "--compile", "NAME", ": whether a Stan program uses a C++ compiler on the CPU; it can run without one"},
      &Options::compile);

  row(O{tempering, "--tempering", "[RUNGS]", "Parallel tempering, for several modes. RUNGS counts the temperatures",
        must_match, {}, "auto"}, &Tempering::rungs);
  row(O{tempering, "--ladder", "POWERS", "The inverse temperatures, such as 0,0.1,0.4,1. Default: tuned"},
      &Tempering::ladder);
  row(O{tempering, "--tempered", "NAME", ": what is tempered; auto is likelihood if the prior is proper"},
      &Tempering::tempered);
  row(O{tempering, "--reference", "NAME", "; fitted also tempers from a mixture fitted to the modes"},
      &Tempering::reference);
  row(O{tempering, "--swaps", "NAME", ": which neighbouring temperatures try to swap. Default: even-odd"},
      &Tempering::swaps);
  row(O{tempering, "--moves-per-swap", "N",
        "Moves between swaps. Default: 1 for hmc, else one per parameter and at least 5", must_match, {1, 1e6}},
      &Tempering::moves_per_swap);
  row(O{tempering, "--simulated-tempering", "", "Let each chain move between temperatures, in place of swapping"},
      &Tempering::simulated);
  row(O{tempering, "--tail-above", "X", "Estimate the prior probability that the log likelihood exceeds X"},
      &Tempering::tail_above);

  row(O{engine, "--seed", "N", "The random seed. Default: a random one, which is recorded"}, &Options::seed);
  row(O{hardware, "--backend", "NAME", "; auto is cuda for all but small jobs", given_anew}, &Options::backend);
  row(O{hardware, "--threads", "N", "CPU threads. Default: all the cores that the process may use", if_given,
        {1, 4096}}, &Options::threads);
  row(O{hardware, "--devices", "N,...", "The GPUs that share the chains, as `manychain devices` numbers them",
        if_given}, &Options::devices);

  row(O{output, "--output", "DIR", "Write checkpoints, summary.csv, the draws, run.json and report.html there",
        given_anew}, &Options::output);
  row(O{output, "--keep", "N|all", "Draws to store, over all chains. Default: up to 100,000", must_match, {1}, "",
        "all"}, &Options::keep);
  row(O{output, "--checkpoint-seconds", "S", "Time between checkpoints. Default: 60", if_given, {0}},
      &Options::checkpoint_seconds);

  row(O{library, "--start", "", ""}, &Options::starts);
  row(O{library, "a swap schedule", "", ""}, &Tempering::schedule);
  row(O{library, "keep_on_device", "", ""}, &Options::keep_on_device);
  // clang-format on
}

/// The field itself. To change one of Tempering turns tempering on; where that is off, one reads as unset.
template <class Given, class Owner, class T>
auto& field_of(Given& options, T Owner::*member) {
  if constexpr (std::is_same_v<Owner, Options>) {
    return options.*member;
  } else if constexpr (std::is_same_v<Owner, MoveSettings>) {
    return options.move_settings.*member;
  } else if constexpr (std::is_const_v<Given>) {
    static const Tempering unset;
    return (options.tempering ? *options.tempering : unset).*member;
  } else {
    return (options.tempering ? *options.tempering : options.tempering.emplace()).*member;
  }
}

template <class Owner, class T>
bool is_set(const Option& option, const Options& options, T Owner::*member) {
  const T& value = field_of(options, member);
  if constexpr (requires { value.empty(); }) {
    return !value.empty();
  } else if constexpr (std::is_constructible_v<bool, T>) {
    return static_cast<bool>(value) || (!option.word_for_unset.empty() && options.tempering);
  } else {
    return value != T();
  }
}

inline bool gives_evidence(const Options& options) {
  return options.evidence || options.algorithm != mc::Algorithm::mcmc;
}

/// The flag of the first option of a group that is set, or null.
const char* first_set(const Options& options, Option::Group group);

/// Throws InputError, naming an option that is out of its range.
void check_ranges(const Options& options);

}  // namespace mc::detail
