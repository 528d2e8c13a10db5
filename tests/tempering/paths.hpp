// One model that is several paths with closed forms, and a swap rule that is wrong.
#pragma once

#include <manychain/data.hpp>
#include <manychain/detail/describe.hpp>
#include <manychain/detail/program.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/kernels/tempering/swap.hpp>
#include <manychain/model.hpp>

namespace mc::test {

enum class Path {
  gaussian,      ///< N(0, I / (1 + 9 power))
  half,          ///< a likelihood of 1 on half the prior, and 0 on the rest
  tail,          ///< a standard normal, with itself as the statistic
  unnormalised,  ///< the first, with a constant too many in its prior
  wedge,         ///< a prior on x[2] < x[1] alone, which no table along the axes covers
  spike,         ///< a narrow mode in the middle of a wide one, of equal mass
  circle,        ///< an angle near its seam
  two_widths,    ///< a narrow mode and a wide one, of equal mass
  flat_prior,    ///< modes of weight 1/4 and 3/4 at -8 and 8, with no prior
  heavy_prior,   ///< a Cauchy prior, and no likelihood to speak of
};

struct Paths {
  Path which;
  Number narrow;
  Vector x;
  Derived is_above;
  Real angle;

  explicit Paths(Builder& b)
      : which(static_cast<Path>(b.integer("which"))),
        narrow(b.number("narrow")),
        x(b.vector("x", b.integer("dimension"))),
        is_above(b.derived("is_above")),
        angle(which == Path::circle ? b.periodic("angle") : Real()) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto v = at(x);
    at.report(is_above, v[0] > 0);
    if (which == Path::heavy_prior) at.prior(cauchy(v, 1000, 0.01));
    if (which <= Path::two_widths) at.prior(normal(v, 0, which == Path::two_widths ? 3 : 1));
    switch (which) {
      case Path::circle:
        return at.prior(uniform(at(angle), 0, 2 * pi)), at.likelihood(25 * cos(at(angle) - 0.1));
      case Path::wedge: return at.prior(where(v[1] < v[0], 0, -infinity)), at.likelihood(-4.5 * square(v));
      case Path::spike:
        return at.likelihood(log_sum_exp(sum(normal(v, 0, 0.5)), sum(normal(v, 0, narrow))) -
                             sum(normal(v, 0, 1)));
      case Path::unnormalised: at.prior(0.7); [[fallthrough]];
      case Path::gaussian: return at.likelihood(-4.5 * square(v));
      case Path::half: return at.likelihood(where(v[0] > 0, 0, -infinity));
      case Path::tail: return at.likelihood(v[0]);
      case Path::two_widths:
        // Over the prior, so that the posterior is the mixture itself.
        return at.likelihood(log_sum_exp(sum(normal(v, -3, 0.7)), sum(normal(v, 3, narrow))) -
                             sum(normal(v, 0, 3)));
      case Path::flat_prior: return at.likelihood(log_mix(0.25, normal(v[0], -8, 1), normal(v[0], 8, 1)));
      case Path::heavy_prior: return at.likelihood(normal(v[0], 1000, 1));
    }
  }
};

/// The ratio upside down.
struct InvertedSwap {
  template <class Lane>
  static MC_INLINE Lane probability(double first_power, double second_power, Lane first, Lane second) {
    return detail::MetropolisSwap::probability(second_power, first_power, first, second);
  }
};

struct PathKernels {
  detail::Kernels narrow, wide;
  detail::Kernel inverted_swap;
};
PathKernels cpu_path_kernels();
PathKernels cuda_path_kernels();

inline PathKernels path_kernels([[maybe_unused]] Backend backend) {
#if MANYCHAIN_HAS_CUDA
  if (backend == Backend::cuda) return cuda_path_kernels();
#endif
  return cpu_path_kernels();
}

/// It has kernels for HMC alone.
detail::Program path_program(Path which, int dimension, double narrow = 0,
                             const std::vector<Data>& starts = {});

}  // namespace mc::test
