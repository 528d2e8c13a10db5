// The Caesarean probit, and its exact answers.
#pragma once

#include <cmath>

#include <manychain/regression.hpp>

#include "support/posterior.hpp"
#include "support/reference_data.hpp"

namespace mc::test {

inline Fit fit_caesarean(const Options& options, const char* prior = "normal(0, 3.162278)",
                         Family family = Family::probit) {
  return fit(read_table(source_file("examples/caesarean.csv")),
             {"cbind(infected, healthy) ~ unplanned + risk_factors + antibiotics", family, {prior}}, options);
}

/// By quadrature.
inline std::vector<Expected> caesarean_posterior() {
  return {{"Intercept", -1.096318, 0.218487},
          {"unplanned", 0.606566, 0.246438},
          {"risk_factors", 1.198324, 0.255216},
          {"antibiotics", -1.907770, 0.266346}};
}

/// That of the 251 births one by one, and the binomial coefficients that counts carry.
inline double caesarean_evidence() {
  const Table groups = read_table(source_file("examples/caesarean.csv"));
  double total = -125.196609;
  for (std::size_t row = 0; row < groups.rows(); ++row) {
    const double infected = groups.column("infected").values[row];
    const double healthy = groups.column("healthy").values[row];
    total += std::lgamma(infected + healthy + 1) - std::lgamma(infected + 1) - std::lgamma(healthy + 1);
  }
  return total;
}

}  // namespace mc::test
