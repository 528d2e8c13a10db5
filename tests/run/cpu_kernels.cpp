// The known target on vector lanes.
#include <manychain/kernels/cpu/launcher.hpp>

#include "run/known_target.hpp"

std::vector<mc::detail::Kernels> mc::test::known_cpu_kernels(Move move,
                                                             std::span<const Precision> precisions) {
  return detail::instantiate(precisions, [=]<class Real>(Real) {
    if (move == Move::nuts)
      return detail::cpu_kernels<KnownTarget, Tampered<OneWay<detail::NoUTurn>>, Real>();
    return move == Move::hmc ? detail::cpu_kernels<KnownTarget, Tampered<OneWay<detail::Hamiltonian>>, Real>()
                             : detail::cpu_kernels<KnownTarget, Tampered<detail::RandomWalk>, Real>();
  });
}
