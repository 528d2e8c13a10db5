// One row's leave-one-out density, by Pareto-smoothed importance sampling (Vehtari and others, 2024).
#pragma once

#include <cstddef>
#include <span>

namespace mc::detail {

struct LeftOut {
  double elpd = 0;
  double fitted = 0;  ///< the log of its mean likelihood
  double pareto_k = 0;
};

/// From its finite log likelihood under each of at least 25 draws, which it puts in another order.
LeftOut leave_out(std::span<double> log_likelihoods);

/// Above it, so many draws do not give a reliable estimate.
double pareto_k_limit(std::size_t draws);

double log_mean_of_exps(std::span<const double> logs);

}  // namespace mc::detail
