// Binds the evaluator to the library's samplers, through the pointers that a compiled model would give them.
#include <manychain/detail/cpu_density.hpp>

#include "frontends/stan/evaluator/run.hpp"

namespace mc::detail::stan {
namespace {

template <class Lane, bool has_gradient>
void evaluate(const void* target, void* position, void* gradient, void* workspace, void* passed,
              bool includes_prior, float likelihood_offset) {
  const auto& own = *static_cast<const EvaluatorTarget*>(target);
  Lane* const results = static_cast<Lane*>(passed);
  const Density<Lane> density =
      run_on_lanes(has_gradient ? *own.gradient : *own.value, position, gradient, workspace,
                   Heat<Lane>{results[0], includes_prior, likelihood_offset});
  results[0] = density.prior;
  results[1] = density.likelihood;
}

template <class Lane>
void report(const void* target, void* position, void* variables, void* workspace) {
  run_on_lanes(*static_cast<const EvaluatorTarget*>(target)->report, position, variables, workspace,
               Heat<Lane>());
}

}  // namespace

Loaded::Loaded(const Routine& own) : routine(own), program(own.code) {
  for (const Memory& array : program.arrays) {
    capacities.push_back(array.capacity);
    cells.push_back(all_cells);
    if (array.role == Memory::local && !array.is_varying) all_cells += std::max(array.capacity, 1);
  }
}

std::vector<Kernels> evaluator_kernels(Move move, std::span<const Precision> precisions) {
  return instantiate(precisions, [=]<class Real>(Real) {
    using Lane = Lanes<Real>;
    return library_kernels(
        move, sizeof(Real),
        {{evaluate<Lane, false>, evaluate<Lane, true>, evaluate<Lane, true>}, report<Lane>, width_of<Lane>});
  });
}

}  // namespace mc::detail::stan
