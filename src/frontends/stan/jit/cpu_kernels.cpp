// Binds machine code to the library's samplers, through the pointers that a compiled model would give them.
#include <manychain/detail/cpu_density.hpp>

#include "frontends/stan/jit/on_lanes.hpp"
#include "frontends/stan/jit/run.hpp"

namespace mc::detail::stan::jit {
namespace {

template <class Lane>
MachineCode& code_in(const void* target) {
  const auto& own = *static_cast<const JitTarget*>(target);
  return is_single<Lane> ? *own.in_single : *own.in_double;
}

template <class Lane, Purpose purpose>
void evaluate(const void* target, void* position, void* gradient, void* workspace, void* passed,
              bool includes_prior, float likelihood_offset) {
  Lane* const results = static_cast<Lane*>(passed);
  const Density<Lane> density = run(code_in<Lane>(target), purpose, position, gradient, workspace,
                                    Heat<Lane>{results[0], includes_prior, likelihood_offset});
  results[0] = density.prior;
  results[1] = density.likelihood;
}

template <class Lane>
void report(const void* target, void* position, void* variables, void* workspace) {
  run(code_in<Lane>(target), Purpose::report, position, variables, workspace, Heat<Lane>());
}

}  // namespace

std::vector<Kernels> kernels(Move move, std::span<const Precision> precisions) {
  return instantiate(precisions, [=]<class Real>(Real) {
    using Lane = Lanes<Real>;
    return library_kernels(
        move, sizeof(Real),
        {{evaluate<Lane, Purpose::value>, evaluate<Lane, Purpose::gradient>, evaluate<Lane, Purpose::both>},
         report<Lane>,
         width_of<Lane>});
  });
}

}  // namespace mc::detail::stan::jit
