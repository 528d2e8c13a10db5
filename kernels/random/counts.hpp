// Poisson, binomial and categorical variates. A count with a mean under 10 comes by inversion, and
// any other by Hörmann's (1993) transformed rejection, whose cost does not grow with the mean.
#pragma once

#include <manychain/kernels/math/special.hpp>
#include <manychain/kernels/random/source.hpp>

namespace mc::detail::variates {

inline constexpr double least_mean_for_rejection = 10;

/// `ratio(k)` is the probability of k + 1 over that of k.
template <class S, class Ratio>
MC_INLINE double count_by_inversion(S& source, double chance_of_zero, Ratio ratio) {
  // Rounding can leave the probabilities' sum short of the uniform. Then it starts again.
  for (;;) {
    double rest = source.wide_uniform();
    double chance = chance_of_zero;
    for (int count = 0; chance > 0; ++count) {
      if (rest <= chance) return count;
      rest -= chance;
      chance *= ratio(count);
    }
  }
}

/// A uniform u about 0 proposes floor((2 tail / (1/2 - |u|) + derivative) u + centre).
struct Hat {
  double centre, derivative, tail;
  double height;   ///< over the probabilities, as they are scaled
  double squeeze;  ///< the share of the middle's proposals that need no test
};

template <class S, class LogChance>
MC_INLINE double count_by_rejection(S& source, const Hat& hat, double most, LogChance log_chance) {
  for (;;) {
    const double u = source.wide_uniform() - 0.5;
    const double level = source.deep_uniform();
    const double margin = 0.5 - math::abs(u);
    const double count = math::floor((2 * hat.tail / margin + hat.derivative) * u + hat.centre);
    if (count < 0 || count > most) continue;
    if (margin >= 0.07 && level <= hat.squeeze) return count;
    if (math::log(level * hat.height / (hat.tail / (margin * margin) + hat.derivative)) <=
        log_chance(count)) {
      return count;
    }
  }
}

/// The log of a Poisson probability, from excess = count - mean, so that no large terms cancel.
MC_NOINLINE double log_poisson(double count, double mean, double excess) {
  if (count < math::stirling_start<double>) {
    return count * math::log(mean) - mean - math::log_gamma(count + 1).value;
  }
  return excess - count * math::log1p(excess / mean) - 0.5 * math::log(count) - math::log_root_two_pi -
         math::stirling_remainder(count).value;
}

template <class S>
MC_FN double poisson(S& source, double mean) {
  if (!(mean >= 0 && mean < math::infinity)) return math::not_a_number;
  if (mean < least_mean_for_rejection) {
    return count_by_inversion(source, math::exp(-mean), [=](int count) { return mean / (count + 1); });
  }
  const double derivative = 0.931 + 2.53 * math::sqrt(mean);
  const Hat hat{mean + 0.43, derivative, 0.02483 * derivative - 0.059, 1.1239 + 1.1328 / (derivative - 3.4),
                0.9277 - 3.6224 / (derivative - 2)};
  return count_by_rejection(source, hat, math::infinity,
                            [=](double count) { return log_poisson(count, mean, count - mean); });
}

/// For p up to 1/2.
template <class S>
MC_FN double rarer_outcomes(S& source, double trials, double p) {
  const double mean = trials * p;
  if (mean < least_mean_for_rejection) {
    const double odds = p / (1 - p);
    return count_by_inversion(source, math::exp(trials * math::log1p(-p)),
                              [=](int count) { return odds * (trials - count) / (count + 1); });
  }
  const double sd = math::sqrt(mean * (1 - p));
  const double derivative = 1.15 + 2.53 * sd;
  const Hat hat{mean + 0.5, derivative, 0.0248 * derivative + 0.01 * p - 0.0873,
                (2.83 + 5.1 / derivative) * sd, 0.92 - 4.2 / derivative};
  // A binomial is a pair of Poisson counts, given their sum.
  const auto log_pair = [=](double count) {
    return log_poisson(count, mean, count - mean) + log_poisson(trials - count, trials - mean, mean - count);
  };
  const double mode = math::floor(mean + p);
  return count_by_rejection(source, hat, trials,
                            [=](double count) { return log_pair(count) - log_pair(mode); });
}

template <class S>
MC_FN double binomial(S& source, double trials, double p) {
  const bool is_count = trials >= 0 && trials < math::infinity && trials == math::floor(trials);
  if (!(is_count && p >= 0 && p <= 1)) return math::not_a_number;
  const double rarer = rarer_outcomes(source, trials, math::min(p, 1 - p));
  return p <= 0.5 ? rarer : trials - rarer;
}

template <class S, class Weights>
MC_FN double categorical(S& source, const Weights& weights, int count) {
  double total = 0;
  int last = 0;  // of those that can be drawn
  for (int k = 0; k < count; ++k) {
    const double weight = weights[k];
    if (!(weight >= 0)) return math::not_a_number;
    if (weight > 0) last = k;
    total += weight;
  }
  if (!is_positive(total)) return math::not_a_number;
  double rest = total * source.wide_uniform();
  for (int k = 0; k < last; ++k) {
    rest -= static_cast<double>(weights[k]);
    if (rest < 0) return k;
  }
  return last;
}

}  // namespace mc::detail::variates
