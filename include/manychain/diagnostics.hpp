// Convergence diagnostics and Monte Carlo errors, for the stored draws of any sampler.
//
// They follow the R packages posterior and coda. A result is NaN where it is undefined: for a
// constant, for too few chains or draws, or if any draw is not finite. All are thread-safe.
#pragma once

#include <cstddef>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include <manychain/draws.hpp>
#include <manychain/summary.hpp>

namespace mc {

/// E h, with its sd, quantiles, errors and status. `h` gets one draw, in the order of Draws::variables.
Estimate expectation(const Draws& draws, const std::function<double(std::span<const double>)>& h);

struct PriorAndPosterior {
  Estimate prior, posterior;
};

/// A pair for each row of `posterior` that `prior` has draws of, as Fit::trace().prior does.
std::vector<PriorAndPosterior> prior_beside_posterior(const Draws& prior, const Summary& posterior);

/// The Gaussian kernel estimate of the density at each of `points`. The bandwidth is the kernel's sd; the
/// default is Silverman's, R's bw.nrd0.
std::vector<double> kernel_density(Series series, std::span<const double> points,
                                   std::optional<double> bandwidth = {});

/// The quantile of all draws, interpolated as by R's type 7.
double quantile(Series series, double probability);

/// The quantile of the first `draws` of every chain: a running quantile, as `draws` grows.
double running_quantile(Series series, double probability, std::size_t draws);

/// About the mean of all chains, so that chains which stay apart stay correlated. For one chain, R's acf.
double autocorrelation(Series series, std::size_t lag);

/// Rank-normalised split R-hat: the larger of its values for the draws and for their distances from
/// the median (Vehtari et al. 2021). It needs 4 draws a chain.
double rhat(Series series);

/// R-hat of the draws as they are, without ranks.
double rhat_classical(Series series);
/// The same, with each chain as its two halves, which shows a trend. An odd middle draw is dropped.
double rhat_split(Series series);

/// Nested R-hat (Margossian et al. 2024), for many short chains: one draw each is enough. Chain c
/// belongs to superchain c % superchains, and the chains of a superchain must share their start.
double rhat_nested(Series series, std::size_t superchains);

struct GelmanRubin {
  double psrf;
  double psrf_upper;  ///< the upper end of the 95% interval
};

/// The classical potential scale reduction factor, with the correction for degrees of freedom:
/// coda's gelman.diag, without discarding any draws.
GelmanRubin gelman_rubin(Series series);

struct MultivariatePsrf {
  /// sqrt((draws - 1) / draws + (1 + 1 / chains) * largest_eigenvalue), of Brooks and Gelman (1998).
  /// coda puts the number of variables in the place of `chains`.
  double psrf;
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

/// The variance of the mean, over what it would be for independent draws: the autocorrelation time. Its
/// inverse is the relative numerical efficiency.
double inefficiency(Series series);

struct Spectrum {
  double density;     ///< at frequency zero; 0 for draws on a straight line
  std::size_t order;  ///< of the autoregression that AIC chose
};

/// Of one chain, as by coda's spectrum0.ar.
Spectrum spectrum_at_zero(std::span<const double> chain);

// From each chain's spectral density at zero. They cannot see that chains disagree.

/// coda's effectiveSize, to which a chain on a straight line adds nothing.
double ess_spectral(Series series);
/// coda's time-series standard error.
double mcse_spectral(Series series);

struct BatchMeans {
  double mcse;  ///< of the mean of all draws; 0 for a constant
  std::size_t batch_size;
  double correlation;  ///< between successive batch means; 0 with one batch a chain
};

/// The batch-means standard error, as by coda's batchSE. An incomplete last batch is left out.
BatchMeans batch_means(Series series, std::size_t batch_size);

/// The same, with the size doubled until the correlation is under 0.05. Doubling also ends where it
/// would leave under 20 batches: a larger correlation then says that the error is an underestimate.
BatchMeans batch_means(Series series);

/// Geweke's z, as by coda: the mean of the `first` share of one chain, less that of the `last` share, over
/// its standard error.
double geweke(std::span<const double> chain, double first = 0.1, double last = 0.5);

/// One z for all chains. With 20 or more, the error comes from their spread, so they may be short.
double geweke_pooled(Series series, double first = 0.1, double last = 0.5);

/// To estimate P(x <= the `quantile`) to within `accuracy`, with this `probability`.
struct QuantileGoal {
  double quantile = 0.025, accuracy = 0.005, probability = 0.95;
  double tolerance = 0.001;  ///< the distance from stationarity that ends the burn-in
};

struct RafteryLewis {
  double burn_in;
  double total;       ///< the draws that one chain would need, with its burn-in
  double minimum;     ///< the same for independent draws. With fewer draws, all else is NaN
  double dependence;  ///< total / minimum
  double thin;        ///< that makes the quantile's indicator a first-order Markov chain
};

/// coda's raftery.diag, with the transitions of all chains pooled. Throws InputError for a bad goal.
RafteryLewis raftery_lewis(Series series, const QuantileGoal& goal = {});

/// How many draws to drop from the start of each chain. NaN if they have not settled by halfway.
double suggested_burn_in(Series series);

}  // namespace mc
