// The tests' jumps on vector lanes.
#include <manychain/kernels/cpu/launcher.hpp>

#include "jump/two_choices.hpp"

mc::detail::Kernels mc::test::two_choices_on_cpu() {
  return kernels_of_two_choices([]<class Task, class Real>(Task, Real) {
    return detail::cpu_kernel<Task, detail::ModelTarget<TwoChoices>, detail::Lanes<Real>>();
  });
}
