// Regressions from a table and a formula, as `manychain fit` runs them.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <manychain/fit.hpp>
#include <manychain/model_probabilities.hpp>
#include <manychain/options.hpp>
#include <manychain/table.hpp>

namespace mc {

enum class Family {
  gaussian,
  logistic,
  probit,
  poisson,
  negative_binomial,
  student,
  gamma,
  log_normal,
  beta,
  weibull,
  ordinal,
  categorical,
  zero_inflated_poisson,
  zero_inflated_negative_binomial
};

/// The word that the command line uses: "negative-binomial"...
std::string_view name(Family family);

struct Regression {
  std::string formula;
  Family family = Family::gaussian;
  std::vector<std::string> priors{};  ///< each is SPEC or NAME=SPEC
  bool standardize = false;
  /// Under Move::reversible_jump, each term's prior probability of being in. Default: 0.5.
  std::optional<double> inclusion{};
  /// Each is NAME=LEVEL,LEVEL,...: those levels of that factor come first, and the very first is its
  /// baseline.
  std::vector<std::string> levels{};
};

Fit fit(const Table& table, const Regression& regression, const Options& options = {});

struct StanCode {
  std::string program, data;  ///< the second is JSON
};
/// The same regression in Stan, as a start for a model of one's own.
StanCode stan_code(const Table& table, const Regression& regression);

}  // namespace mc
