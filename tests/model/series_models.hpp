// Gaussian models whose necks run across many coordinates. Each sees its latent values with unit noise.
#pragma once

#include <vector>

#include <manychain/fit.hpp>
#include <manychain/options.hpp>

namespace mc::test {

enum class Latent {
  autoregression,  ///< not centred, about mu, with shocks of sd 0.25 and phi uniform on (-1, 1)
  walk,            ///< centred, from a normal(0, 3), with steps of sd tau
  groups           ///< centred, about 0, with the sd tau
};

/// mu is normal(0, 10) and tau half normal. It reports `free`: the log of tau, or the logit of (1 + phi) / 2.
Fit sample_latent(Latent which, const std::vector<double>& y, const Options& options);

}  // namespace mc::test
