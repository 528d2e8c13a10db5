// Launches, their lengths, and their accounts.
#include "engine/engine.hpp"

#include <algorithm>
#include <vector>

#include <manychain/kernels/trajectory.hpp>

#include "engine/stopwatch.hpp"

namespace mc::detail {

void Engine::set_metric(bool dense, int rank, std::span<const double> entries) {
  if (entries.size() > metric_capacity_) {
    metric_ = device_->allocate(entries.size() * (sizeof(double) + sizeof(float)));
    metric_capacity_ = entries.size();
  }
  const std::vector<float> rounded(entries.begin(), entries.end());
  auto* wide = static_cast<double*>(metric_.get());
  auto* narrow = reinterpret_cast<float*>(wide + metric_capacity_);
  device_->upload(wide, entries.data(), entries.size_bytes());
  device_->upload(narrow, rounded.data(), rounded.size() * sizeof(float));
  tuning.metric = {dense, rank, {wide, narrow}};
}

Launch Engine::launch_for(DeviceGrid& state, std::int64_t chains) const {
  Launch launch;
  launch.shape = shape();
  launch.tuning = tuning;
  launch.seed = seed_;
  launch.chains = chains;
  launch.state = state.view();
  return launch;
}

void Engine::count(std::int64_t chains, std::int64_t evaluations) {
  effort_.evaluations_per_chain += evaluations;
  effort_.evaluations += chains * evaluations;
}

void Engine::evaluate(DeviceGrid& state, std::int64_t chains, Grid variables) {
  Launch launch = launch_for(state, chains);
  launch.trace = variables;
  device_->launch(kernels.evaluate, launch, model_->target.data());
  count(chains, 1);
}

void Engine::advance(DeviceGrid& state, std::int64_t chains, std::int64_t iterations, Recording recording) {
  // Short enough for a progress bar, Ctrl-C and a display's watchdog. Results do not depend on it.
  constexpr double launch_seconds = 0.2;
  Launch launch = launch_for(state, chains);
  launch.trace = recording.trace;
  launch.sums = recording.sums;
  launch.center = recording.center;
  launch.keep = recording.keep;
  const double per_iteration = static_cast<double>(chains) * (uses_trajectory_ ? tuning.mean_steps + 0.5 : 1);

  for (std::int64_t done = 0; done < iterations; done += launch.iterations) {
    const double affordable = std::clamp(evaluations_per_launch_ / per_iteration, 1.0, 1e6);
    launch.iterations = static_cast<int>(std::min(iterations - done, static_cast<std::int64_t>(affordable)));
    launch.first_iteration = effort_.iterations;
    launch.first_draw = recording.first_draw + done;

    const Stopwatch watch;
    device_->launch(kernels.advance, launch, model_->target.data());
    for (int i = 0; i < launch.iterations; ++i, ++effort_.iterations) {
      count(chains, uses_trajectory_ ? Trajectory(tuning, effort_.iterations).steps : 1);
    }
    device_->wait();
    evaluations_per_launch_ =
        launch.iterations * per_iteration * launch_seconds / std::max(watch.seconds(), 1e-6);
    if (after_launch) after_launch();
  }
}

}  // namespace mc::detail
