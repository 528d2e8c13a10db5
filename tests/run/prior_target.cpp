// The dependent priors on vector lanes.
#include "run/prior_target.hpp"

#include <manychain/detail/cpu_density.hpp>
#include <manychain/kernels/moves/hamiltonian.hpp>

namespace mc::test {
namespace {

struct PriorTarget {
  DependentPrior prior;

  template <detail::Want, class Lane>
  MC_CPU_OUTLINE detail::Density<Lane> evaluate(detail::Array<Lane> x, detail::Array<Lane> gradient,
                                                detail::Array<Lane> /*workspace*/,
                                                detail::Heat<Lane> heat) const {
    const bool is_funnel = prior == DependentPrior::funnel;
    const Lane first_precision(is_funnel ? 1.0 / 36 : 1);
    const Lane log_scale = is_funnel ? x[0] : Lane(0);
    const Lane inverse_scale = detail::math::exp(-log_scale);
    const Lane z = is_funnel ? x[1] * inverse_scale : x[1] - Lane(2) * x[0];
    const Lane misses[] = {x[0] - Lane(1), x[1] - Lane(1)};
    gradient[0] = (is_funnel ? z * z - Lane(1) : Lane(2) * z) - first_precision * x[0];
    gradient[1] = -z * inverse_scale;
    for (int k = 0; k < 2; ++k) gradient[k] -= Lane(100) * heat.inverse_temperature * misses[k];
    return {Lane(-0.5) * (first_precision * x[0] * x[0] + z * z) - log_scale,
            Lane(-50) * (misses[0] * misses[0] + misses[1] * misses[1])};
  }

  template <class Lane>
  MC_INLINE void report(detail::Array<Lane> x, detail::Array<Lane> variables,
                        detail::Array<Lane> /*workspace*/) const {
    variables[0] = x[0], variables[1] = x[1];
  }
};

}  // namespace

detail::Program prior_program(DependentPrior prior) {
  detail::Program program;
  program.describe = [prior](detail::Storage& /*storage*/) {
    detail::Description description;
    description.set_target(PriorTarget{prior}, {2, 2, 0});
    description.variables = {"x1", "x2"};
    return description;
  };
  program.kernels = [](auto... /*any*/) {
    return std::vector{detail::pointer_kernels<PriorTarget, detail::Hamiltonian, double>(Move::hmc)};
  };
  return program;
}

}  // namespace mc::test
