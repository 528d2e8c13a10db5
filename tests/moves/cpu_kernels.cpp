// The tests' samplers on vector lanes.
#include <manychain/kernels/cpu/launcher.hpp>

#include "moves/samplers.hpp"

mc::detail::Kernels mc::test::sampler_on_cpu(Compiled which, Precision precision) {
  return kernels_of(which, precision, []<class Task, class T, class Real>(Task, std::type_identity<T>, Real) {
    return detail::cpu_kernel<Task, T, detail::Lanes<Real>>();
  });
}
