// The known target on vector lanes.
#include <manychain/detail/instantiate.hpp>
#include <manychain/kernels/cpu/launcher.hpp>

#include "run/known_target.hpp"

std::vector<mc::detail::Kernels> mc::test::known_cpu_kernels(Move move,
                                                             std::span<const Precision> precisions) {
  return detail::instantiate(move, precisions, []<class M, class Real>(M, Real) {
    return detail::cpu_kernels<KnownTarget, Tampered<M>, Real>();
  });
}
