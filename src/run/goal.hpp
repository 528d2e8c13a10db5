// What a run is to reach, what may end it sooner, and the words for one that falls short.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include <manychain/options.hpp>

#include "run/verdict.hpp"

namespace mc::detail {

inline constexpr double default_ess = 10'000;

class Goal {
 public:
  Goal() = default;
  explicit Goal(const Options& options)
      : draws(options.draws),
        seconds(options.max_seconds),
        ess_(options.until_ess),
        mcse_(options.until_mcse) {}

  std::optional<std::int64_t> draws;
  std::optional<double> seconds;

  bool operator==(const Goal&) const = default;
  Options applied_to(Options options) const {
    options.draws = draws;
    options.max_seconds = seconds;
    options.until_ess = ess_;
    options.until_mcse = mcse_;
    return options;
  }
  void persist(Archive& archive) {
    archive("draws", draws)("max_seconds", seconds)("until_ess", ess_)("until_mcse", mcse_);
  }

  /// Whether the user has set a precision.
  bool is_asked() const { return ess_ || mcse_; }
  /// Whether the run is to have `draws`, however precise it is.
  bool is_length() const { return draws && !is_asked(); }
  /// Throws InputError if a run that has `made` draws a chain is past `draws`.
  void require_unpassed(std::int64_t made) const;
  /// The run's length, if nothing can end it sooner.
  std::optional<std::int64_t> fixed_draws() const { return is_length() && !seconds ? draws : std::nullopt; }
  /// That asked for, or the least at which the standard errors of so many chains can end a run.
  double ess(double chains) const;
  /// The share that the draws so far make up of those that the precision needs.
  double sufficiency(const Verdict& verdict) const;

  enum class End { goal, draws, time, time_in_warmup, patience };
  /// Says what a run of `made` draws a chain has missed. A precision that the user set fails the verdict.
  void report(End end, std::int64_t made, const Verdict& verdict, Run& record,
              const std::vector<std::string>& names) const;

 private:
  std::optional<double> ess_, mcse_;
};

}  // namespace mc::detail
