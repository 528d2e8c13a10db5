// Every variate as one number, so that one loop and one kernel serve all the tests.
#pragma once

#include <cstdint>
#include <vector>

#include <manychain/kernels/random/random.hpp>

namespace mc::test {

enum class Kind {
  below,
  normal,
  normal_pair,  ///< the sum of two in a row
  truncated_normal,
  student,
  exponential,
  gamma,
  inverse_gamma,
  beta,
  poisson,
  binomial,
  categorical,  ///< of four weights
  dirichlet,    ///< of four concentrations: the sum of the first and third elements
  // The next three give a'x and the last a'Wa, with a from the first three parameters.
  multi_normal_cholesky,  ///< the fourth parameter is added to the mean
  multi_normal_precision,
  multi_normal_canonical,
  wishart,  ///< the fourth parameter is the degrees of freedom
};

struct Variate {
  Kind kind;
  double parameters[4];
};

inline constexpr std::uint64_t variates_seed = 20;

/// The multivariate kinds' vector is (1, -2, 3). Their factor is as here, with NaN where none may read.
MC_FN double draw_projection(const Variate& variate, Random& random) {
  const double unread = detail::math::not_a_number;
  const double factor[3][3] = {{2, unread, unread}, {-1, 0.5, unread}, {0.6, 1.5, 3}};
  const double* const a = variate.parameters;
  double x[9] = {1 + a[3], -2 + a[3], 3 + a[3]};
  if (variate.kind == Kind::wishart) {
    random.wishart(a[3], factor, 3, x);
    double form = 0;
    for (int k = 0; k < 9; ++k) form += a[k / 3] * x[k] * a[k % 3];
    return form;
  }
  if (variate.kind == Kind::multi_normal_cholesky) random.multi_normal_cholesky(x, factor, 3, x);
  if (variate.kind == Kind::multi_normal_precision) random.multi_normal_precision(x, factor, 3, x);
  if (variate.kind == Kind::multi_normal_canonical) random.multi_normal_canonical(x, factor, 3, x);
  return a[0] * x[0] + a[1] * x[1] + a[2] * x[2];
}

MC_FN double draw(const Variate& variate, Random& random) {
  const double* const p = variate.parameters;
  switch (variate.kind) {
    case Kind::below: return random.below(static_cast<int>(p[0]));
    case Kind::normal: return random.normal(p[0], p[1]);
    case Kind::normal_pair: return random.normal() + random.normal();
    case Kind::truncated_normal: return random.truncated_normal(p[0], p[1], p[2], p[3]);
    case Kind::student: return random.student(p[0], p[1], p[2]);
    case Kind::exponential: return random.exponential(p[0]);
    case Kind::gamma: return random.gamma(p[0], p[1]);
    case Kind::inverse_gamma: return random.inverse_gamma(p[0], p[1]);
    case Kind::beta: return random.beta(p[0], p[1]);
    case Kind::poisson: return random.poisson(p[0]);
    case Kind::binomial: return random.binomial(p[0], p[1]);
    case Kind::categorical: return random.categorical(p, 4);
    case Kind::dirichlet: {
      double shares[4];
      random.dirichlet(p, 4, shares);
      return shares[0] + shares[2];
    }
    default: return draw_projection(variate, random);
  }
}

inline constexpr int draws_a_chain = 16;

MC_FN void draw_chain(const Variate& variate, int chain, double* all) {
  Random random(detail::Stream<double>(variates_seed, chain, 0));
  MC_NO_UNROLL
  for (int k = 0; k < draws_a_chain; ++k) all[chain * draws_a_chain + k] = draw(variate, random);
}

/// The count of chains is a multiple of 32.
std::vector<double> draws_on_cpu(const Variate& variate, int chains);
std::vector<double> draws_on_cuda(const Variate& variate, int chains);

/// Compiled with optimisation, unlike the tests.
bool sort_if_finite(std::vector<double>& draws);
/// Takes blocks from the stream, and drops them.
void skip_blocks(detail::Stream<double>& stream, std::uint64_t blocks);

}  // namespace mc::test
