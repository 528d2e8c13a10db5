// Convergence diagnostics and Monte Carlo errors, for the stored draws of any sampler.
//
// They follow the R packages posterior and coda. A result is NaN where it is undefined: for a
// constant, for too few chains or draws, or if any draw is not finite. All are thread-safe.
#pragma once

#include <cstddef>
#include <manychain/draws.hpp>
#include <span>

namespace mc {

/// The quantile of all draws, interpolated as by R's type 7.
double quantile(Series series, double probability);

/// Rank-normalised split R-hat: the larger of its values for the draws and for their distances from
/// the median (Vehtari et al. 2021). It needs 4 draws a chain.
double rhat(Series series);

/// Whether each chain counts as its two halves, which shows a trend. An odd middle draw is dropped.
enum class Split { no, yes };

/// R-hat of the draws as they are, without ranks.
double rhat_basic(Series series, Split split = Split::yes);

/// Nested R-hat (Margossian et al. 2024), for many short chains: one draw each is enough. Chain c
/// belongs to superchain c % superchains, and the chains of a superchain must share their start.
double rhat_nested(Series series, std::size_t superchains);

struct GelmanRubin {
  double point;
  double upper;  ///< the upper end of the 95% interval
};

/// The classical potential scale reduction factor, with the correction for degrees of freedom:
/// coda's gelman.diag, without discarding any draws.
GelmanRubin gelman_rubin(Series series);

struct MultivariatePsrf {
  /// sqrt((draws - 1) / draws + (1 + 1 / chains) * largest_eigenvalue), of Brooks and Gelman (1998).
  /// coda puts the number of variables in the place of `chains`.
  double point;
  /// Of the covariance of the chain means, relative to the mean covariance within a chain.
  double largest_eigenvalue;
};

/// The scale reduction factor of the worst linear combination of the variables. It is NaN if they
/// are collinear. Throws InputError if they differ in their numbers of chains or draws.
MultivariatePsrf multivariate_psrf(std::span<const Series> variables);

// Effective sample sizes, from split chains and Geyer's initial monotone sequence. They need 6 draws
// a chain, and see no correlation under 12.

/// Of the rank-normalised draws.
double ess_bulk(Series series);
/// The smaller of those of the 5% and the 95% quantile.
double ess_tail(Series series);
/// Of the mean: posterior's ess_basic.
double ess_mean(Series series);

// Monte Carlo standard errors, from effective sample sizes.

double mcse_mean(Series series);
double mcse_sd(Series series);
double mcse_quantile(Series series, double probability);

struct BatchMeans {
  double standard_error;  ///< of the mean of all draws; 0 for a constant
  std::size_t batch_size;
  double correlation;  ///< between successive batch means; 0 with one batch a chain
};

/// The batch-means standard error, as by coda's batchSE. An incomplete last batch is left out.
BatchMeans batch_means(Series series, std::size_t batch_size);

/// The same, with the size doubled until the correlation is under 0.05. Doubling also ends where it
/// would leave under 20 batches: a larger correlation then says that the error is an underestimate.
BatchMeans batch_means(Series series);

}  // namespace mc
