// Binds machine code or the evaluator to the library's samplers, as a compiled model is bound.
#include "frontends/stan/cpu_kernels.hpp"

#include <manychain/detail/cpu_density.hpp>

#include "frontends/stan/evaluator/run.hpp"
#include "frontends/stan/jit/run.hpp"

namespace mc::detail::stan {
namespace {

template <class Lane>
Density<Lane> run_target(const LaneTarget& target, jit::Purpose purpose, Lane* position, Lane* results,
                         Lane* workspace, const Heat<Lane>& heat) {
  if (jit::MachineCode* const code = is_single<Lane> ? target.in_single : target.in_double)
    return jit::run(*code, purpose, position, results, workspace, heat);
  const Loaded* const loaded = purpose == jit::Purpose::value    ? target.of_value
                               : purpose == jit::Purpose::report ? target.of_report
                                                                 : target.of_gradient;
  return run_on_lanes(*loaded, position, results, workspace, heat);
}

}  // namespace

template <Want want, class Lane>
Density<Lane> LaneTarget::evaluate(Array<Lane> position, Array<Lane> gradient, Array<Lane> workspace,
                                   Heat<Lane> heat) const {
  return run_target(*this, static_cast<jit::Purpose>(want), position.first, gradient.first, workspace.first,
                    heat);
}

template <class Lane>
void LaneTarget::report(Array<Lane> position, Array<Lane> variables, Array<Lane> workspace) const {
  run_target(*this, jit::Purpose::report, position.first, variables.first, workspace.first, Heat<Lane>());
}

std::vector<Kernels> lane_kernels(Move move, std::span<const Precision> precisions) {
  return instantiate(precisions, [=]<class Real>(Real) {
    using Lane = Lanes<Real>;
    return library_kernels(
        move, sizeof(Real),
        {{evaluate_entry<Want::value, LaneTarget, Lane>, evaluate_entry<Want::gradient, LaneTarget, Lane>,
          evaluate_entry<Want::both, LaneTarget, Lane>},
         report_entry<LaneTarget, Lane>,
         width_of<Lane>});
  });
}

}  // namespace mc::detail::stan
