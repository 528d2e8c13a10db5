// Log probabilities of counts, with their normalising constants and derivatives.
#pragma once

#include <manychain/kernels/distributions/support.hpp>

namespace mc {
namespace detail {

struct Discrete {
  static constexpr bool is_discrete = true;
};

struct Bernoulli : Discrete {
  MC_AT(2)(L y, L p) {
    const auto success = y == L(1);
    return restrict_to<L, 2>(!(success || y == L(0)), is_probability(p),
                             {math::select(success, math::log(p), math::log1p(-p)),
                              {L(0), L(1) / math::select(success, p, p - L(1))}});
  }
};

struct BernoulliLogit : Discrete {
  MC_AT(2)(L y, L logit) {
    const auto success = y == L(1);
    const math::Logistic<L> p(logit);
    return {math::select(success, p.log_value, math::select(y == L(0), p.log_complement, L(-math::infinity))),
            {L(0), math::select(success, p.complement, -p.value)}};
  }
};

struct Binomial : Discrete {
  MC_AT(3)(L y, L trials, L p) {
    const L failures = trials - y;
    return restrict_to<L, 3>(
        is_not_count(y) || is_not_count(failures), is_probability(p),
        {log_choose(trials, y) + weighted(y, math::log(p)) + weighted(failures, math::log1p(-p)),
         {L(0), L(0), weighted(y, L(1) / p) - weighted(failures, L(1) / (L(1) - p))}});
  }
};

struct BinomialLogit : Discrete {
  MC_AT(3)(L y, L trials, L logit) {
    const L failures = trials - y;
    const math::Logistic<L> p(logit);
    return restrict_to<L, 3>(
        is_not_count(y) || is_not_count(failures), !math::is_nan(logit),
        {log_choose(trials, y) + weighted(y, p.log_value) + weighted(failures, p.log_complement),
         {L(0), L(0), y * p.complement - failures * p.value}});
  }
};

struct BetaBinomial : Discrete {
  MC_AT(4)(L y, L trials, L a, L b) {
    const auto successes = math::log_rising(a, y);
    const auto failures = math::log_rising(b, trials - y);
    const auto all = math::log_rising(a + b, trials);
    return restrict_to<L, 4>(
        is_not_count(y) || is_not_count(trials - y), a > L(0) && b > L(0),
        {log_choose(trials, y) + successes.value + failures.value - all.value,
         {L(0), L(0), successes.derivative - all.derivative, failures.derivative - all.derivative}});
  }
};

struct Poisson : Discrete {
  MC_AT(2)(L y, L mean) {
    return restrict_to<L, 2>(is_not_count(y) || mean == L(math::infinity), mean >= L(0),
                             {weighted(y, math::log(mean)) - mean - math::log_gamma(y + L(1)).value,
                              {L(0), weighted(y, L(1) / mean) - L(1)}});
  }
};

struct PoissonLog : Discrete {
  MC_AT(2)(L y, L log_mean) {
    const L mean = math::exp(log_mean);
    return restrict_to<L, 2>(
        is_not_count(y) || mean == L(math::infinity), mean >= L(0),
        {weighted(y, log_mean) - mean - math::log_gamma(y + L(1)).value, {L(0), y - mean}});
  }
};

/// The variance is mean + mean^2 / shape.
struct NegativeBinomialLog : Discrete {
  MC_AT(3)(L y, L log_mean, L shape) {
    const math::Logistic<L> p(log_mean - math::log(shape));
    const auto rising = math::log_rising(shape, y);
    const L derivative = y * p.complement - shape * p.value;
    return restrict_to<L, 3>(
        is_not_count(y), shape > L(0),
        {rising.value - math::log_gamma(y + L(1)).value + weighted(y, p.log_value) + shape * p.log_complement,
         {L(0), derivative, rising.derivative + p.log_complement - derivative / shape}});
  }
};

struct NegativeBinomial : Discrete {
  MC_AT(3)(L y, L mean, L shape) {
    auto density = NegativeBinomialLog::at(y, math::log(mean), shape);
    density.derivatives[1] = math::select(mean == L(0), L(-1), density.derivatives[1] / mean);
    return density;
  }
};

}  // namespace detail

MC_DEFINE_FUNCTION(bernoulli, Bernoulli, 2)                        ///< y, probability
MC_DEFINE_FUNCTION(bernoulli_logit, BernoulliLogit, 2)             ///< y, log odds
MC_DEFINE_FUNCTION(binomial, Binomial, 3)                          ///< y, trials, probability
MC_DEFINE_FUNCTION(binomial_logit, BinomialLogit, 3)               ///< y, trials, log odds
MC_DEFINE_FUNCTION(beta_binomial, BetaBinomial, 4)                 ///< y, trials, a, b
MC_DEFINE_FUNCTION(poisson, Poisson, 2)                            ///< y, mean
MC_DEFINE_FUNCTION(poisson_log, PoissonLog, 2)                     ///< y, log mean
MC_DEFINE_FUNCTION(negative_binomial, NegativeBinomial, 3)         ///< y, mean, shape
MC_DEFINE_FUNCTION(negative_binomial_log, NegativeBinomialLog, 3)  ///< y, log mean, shape

}  // namespace mc
