// The table of a posterior: a row for each variable.
#pragma once

#include <cstddef>
#include <iosfwd>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/draws.hpp>

namespace mc {

/// A row of summary.csv. What is undefined is NaN.
struct Estimate {
  static constexpr double undefined = std::numeric_limits<double>::quiet_NaN();

  std::string variable;
  // From every draw, stored or not.
  double mean = undefined, sd = undefined, mcse_mean = undefined, mcse_sd = undefined;
  double ess_mean = undefined, ess_sd = undefined, rhat_nested = undefined, rhat_classical = undefined;
  // From the stored draws.
  double q5 = undefined, median = undefined, q95 = undefined;
  double ess_bulk = undefined, ess_tail = undefined, rhat = undefined;
  /// "ok", or what is the matter, in a few words: "stuck chain", "periodic", "low ESS"...
  std::string status{};
  double lower = undefined, upper = undefined;  ///< the ends of Summary::interval
};

struct Summary {
  std::vector<Estimate> rows;
  std::optional<double> interval{};  ///< the share that a central interval holds, if one was asked for

  /// Throws InputError if there is no such variable.
  const Estimate& operator[](std::string_view variable) const;
};

struct SummaryOptions {
  /// For rhat_nested: chain c shares its start with the others of superchain c % superchains.
  std::optional<std::size_t> superchains{};
  std::optional<int> threads{};  ///< default: all the cores that the process may use
  std::optional<double> interval{};
};

/// The table for the draws of any sampler, with a status for each variable.
Summary summarize(const Draws& draws, const SummaryOptions& options = {});

/// Writes the table as the command line prints it.
std::ostream& operator<<(std::ostream& out, const Summary& summary);

}  // namespace mc
