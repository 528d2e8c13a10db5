// A whole run of simulated annealing.
#include "tempering/anneal.hpp"

#include <algorithm>

#include "engine/scheme.hpp"
#include "run/bound_model.hpp"

namespace mc::detail {

Optimum anneal(const Program& program, const Options& options) {
  if (options.tempering || options.evidence || options.gibbs_checks || !options.densities.empty() ||
      options.warmup || options.precision == Precision::float32) {
    throw InputError(
        "annealing runs in double precision, with no ladder, evidence or warm-up. Leave those options out.");
  }
  BoundModel bound(program, options);
  if (bound.move == Move::perfect) {
    throw InputError("annealing cannot use --move perfect. Give the model a propose, and leave --move out.");
  }
  const Precision precision = Precision::float64;
  const Kernels kernels =
      program.kernels_for(bound.model, bound.device->backend(), bound.move, {&precision, 1}).front();
  const std::int64_t chains = choose_sizes(options, bound.model.shape, *bound.device, 1).chains;
  const std::int64_t steps = options.draws.value_or(400);
  bound.engine.after_launch = [&] {
    const std::int64_t done = bound.engine.effort().iterations / round_length(bound.engine);
    tell(options, {Phase::sampling, done, static_cast<double>(done) / static_cast<double>(steps)});
  };
  return cool(bound.engine, kernels, static_cast<int>(chains), steps);
}

}  // namespace mc::detail
