// Posteriors that samplers get wrong.
#pragma once

#include <manychain/fit.hpp>

namespace mc::test {

enum class Hard {

  rosenbrock,
  two_modes,
  distant_mode,
  lower_mode,

  massless_mode,
  wide_mode,
  large_likelihood,
  large_constant,
  large_response,
  narrow_support,
  without_gradient
};

inline constexpr int response_count = 40;
/// The response less 3e9, for Hard::large_response.
inline double response_noise(int row) { return row % 2 == 0 ? 0.5 : -0.5; }

Fit sample_hard(Hard which, const Options& options);

}  // namespace mc::test
