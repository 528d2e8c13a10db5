// Regressions from a table and a formula, as `manychain fit` runs them.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include <manychain/fit.hpp>
#include <manychain/options.hpp>
#include <manychain/table.hpp>

namespace mc {

enum class Family { gaussian, logistic, probit, poisson, negative_binomial, student };

/// The word that the command line uses: "negative-binomial"...
std::string_view name(Family family);

struct Regression {
  std::string formula;
  Family family = Family::gaussian;
  std::vector<std::string> priors{};  ///< each is SPEC or NAME=SPEC
  bool standardize = false;
};

Fit fit(const Table& table, const Regression& regression, const Options& options = {});

}  // namespace mc
