// The small chains on vector lanes, and their descriptions.
#include <manychain/sample.hpp>

#include "perfect/kernels.hpp"

namespace mc::test {
namespace {

struct OnLanes {
  template <class Task, class T, class Real>
  static detail::Kernel kernel() {
    return detail::cpu_kernel<Task, T, detail::Lanes<Real>>();
  }
};

}  // namespace

detail::Kernels perfect_on_cpu(Compiled which) { return perfect_kernels<OnLanes>(which); }

detail::Description describe_chain(Compiled which, const Data& data, detail::Storage& storage) {
  return which == Compiled::every_start ? detail::describe<AnyChain>(data, {}, storage)
                                        : detail::describe<OrderedChain>(data, {}, storage);
}

Fit sample_any_chain(const Data& data, const Options& options) {
  return sample<AnyChain, Move::perfect>(data, options);
}

}  // namespace mc::test
