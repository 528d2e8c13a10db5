// A whole run of simulated annealing.
#include "algorithms/tempering/tempering.hpp"

#include "base/messages.hpp"
#include "options/table.hpp"
#include "run/plan.hpp"

namespace mc::detail {

Optimum anneal(const Program& program, const Options& options) {
  if (options.tempering || gives_evidence(options) || options.gibbs_checks || !options.densities.empty() ||
      options.warmup || options.precision == Precision::float32) {
    refuse(
        "annealing runs in double precision, with no ladder, evidence or warm-up. Leave those options out.");
  }
  if (options.devices.size() > 1 || options.communicator || options.output)
    refuse("annealing runs on one device, in one process, and writes no folder.");
  check_options(options);
  BoundModel bound(program, options);
  if (bound.algorithm->traits().is_exact)
    refuse("annealing cannot use --move perfect. Give the model a propose, and leave --move out.");
  bound.load(program, Precision::float64);
  Engine& engine = bound.engine();
  const Sizes sizes = choose_sizes(options, bound);
  require_room(options, bound, sizes);
  const std::int64_t steps = options.draws.value_or(400);
  bound.hooks.after_launch = [&] {
    const std::int64_t done = engine.effort().iterations / engine.plan().round_length();
    tell(options, {Phase::sampling, done, static_cast<double>(done) / static_cast<double>(steps)});
  };
  return cool(engine, static_cast<int>(sizes.chains), steps);
}

}  // namespace mc::detail
