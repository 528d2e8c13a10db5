// The cost of an automatic gradient beside that of the density, through a recurrence of growing length.
#include <benchmark/benchmark.h>

#include <cmath>
#include <vector>

#include <manychain/data.hpp>
#include <manychain/detail/describe.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/kernels/cpu/elementary.hpp>

#include "device/device.hpp"
#include "stochastic_volatility.hpp"

namespace mc::detail {
namespace {

template <Want want>
void evaluate_volatility(benchmark::State& state) {
  std::vector<double> returns(state.range(0));
  for (std::size_t t = 0; t < returns.size(); ++t) returns[t] = std::sin(t);
  Data data;
  data.set("y", returns);
  const auto device = open_cpu(1);
  Storage storage(*device);
  const Description model = describe<StochasticVolatility>(data, {}, storage);
  const auto& target = *reinterpret_cast<const ModelTarget<StochasticVolatility>*>(model.target.data());

  using Lane = Lanes<float>;
  std::vector<Lane> position(model.shape.dimension, Lane(0.1));
  std::vector<Lane> gradient(model.shape.dimension);
  std::vector<Lane> workspace(model.shape.workspace);
  for ([[maybe_unused]] const auto iteration : state) {
    benchmark::DoNotOptimize(
        target.evaluate<want, Lane>({position.data()}, {gradient.data()}, {workspace.data()}));
  }
}

BENCHMARK(evaluate_volatility<Want::value>)->Name("density")->Arg(10)->Arg(100)->Arg(1000)->Arg(10000);
BENCHMARK(evaluate_volatility<Want::both>)->Name("with_gradient")->Arg(10)->Arg(100)->Arg(1000)->Arg(10000);

}  // namespace
}  // namespace mc::detail
