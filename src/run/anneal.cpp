// A whole run of simulated annealing.
#include "tempering/anneal.hpp"

#include <algorithm>

#include "engine/scheme.hpp"
#include "run/plan.hpp"

namespace mc::detail {

Optimum anneal(const Program& program, const Options& options) {
  if (options.tempering || options.evidence || options.gibbs_checks || !options.densities.empty() ||
      options.warmup || options.precision == Precision::float32) {
    throw InputError(
        "annealing runs in double precision, with no ladder, evidence or warm-up. Leave those options out.");
  }
  if (options.devices.size() > 1 || options.communicator || options.output) {
    throw InputError("annealing runs on one device, in one process, and writes no folder.");
  }
  check_options(options);
  BoundModel bound(program, options);
  if (bound.move == Move::perfect) {
    throw InputError("annealing cannot use --move perfect. Give the model a propose, and leave --move out.");
  }
  const Precision precision = Precision::float64;
  const Kernels kernels =
      program.kernels_for(bound.model, bound.device->backend(), bound.move, {&precision, 1}).front();
  const Sizes sizes = choose_sizes(options, bound, 1);
  require_room(options, bound, sizes, 1);
  const std::int64_t steps = options.draws.value_or(400);
  bound.engine.after_launch = [&] {
    const std::int64_t done = bound.engine.effort().iterations / round_length(bound.engine);
    tell(options, {Phase::sampling, done, static_cast<double>(done) / static_cast<double>(steps)});
  };
  return cool(bound.engine, kernels, static_cast<int>(sizes.chains), steps);
}

}  // namespace mc::detail
