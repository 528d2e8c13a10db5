// Launches, their lengths, and their accounts.
#include "engine/engine.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>
#include <vector>

#include <manychain/kernels/trajectory.hpp>

#include "engine/superchain_sums.hpp"

namespace mc::detail {
namespace {

/// By calculation, a split stops paying at about 4000 replicas on an A100 and 1000 on a small GPU.
constexpr std::int64_t most_split_replicas = 2048;

/// Short enough for a progress bar, Ctrl-C and a display's watchdog. Results do not depend on it.
double seconds_between_waits(const Device& device) {
  const char* const text = std::getenv("MANYCHAIN_LAUNCH_SECONDS");
  const double asked = text == nullptr ? 0 : std::strtod(text, nullptr);
  return asked > 0 ? asked : device.has_watchdog() ? 0.05 : 0.2;
}

}  // namespace

void Engine::collect_evaluations(DeviceGrid& state, std::int64_t chains) {
  if (shape().parts == 0) return;
  const auto columns = [&](std::int64_t count) {
    return padded_to_warps(count) * (std::ssize(rungs) - 1) + count;
  };
  const double own_total =
      SuperchainSums(*device_, alone_, state.view(shape().evaluations_row()), 1, columns(own(chains)))
          .total(0);
  const double mean = team().sum(own_total) / static_cast<double>(columns(chains));
  state.clear(shape().evaluations_row(), 1);
  effort_.evaluations_per_chain += std::llround(mean);
  effort_.evaluations += std::llround(mean * static_cast<double>(chains * std::ssize(rungs)));
}

Launch Engine::launch_for(DeviceGrid& state, std::int64_t chains, const Recording& recording) {
  if (!device_rungs_) device_rungs_ = device_->allocate(most_rungs * sizeof(Tuning));
  // A copy from the host's own memory may wait for the launches before it.
  if (const auto bytes = std::as_bytes(std::span(rungs)); !std::ranges::equal(bytes, sent_rungs_)) {
    device_->upload(device_rungs_.get(), bytes.data(), bytes.size());
    sent_rungs_.assign(bytes.begin(), bytes.end());
  }
  Launch launch;
  launch.shape = shape();
  launch.seed = seed_;
  launch.first_iteration = offset_ - 1;
  launch.state = state.view();
  launch.recording = recording;
  launch.chains = own(chains);
  launch.first_chain = team().share_of(chains).first;
  launch.rung_count = static_cast<int>(rungs.size());
  launch.rungs = static_cast<const Tuning*>(device_rungs_.get());
  launch.tempers_prior = tempers_prior;
  launch.prior = prior;
  launch.heats = heats;
  // By the whole run's chains, so that it is the same on any number of devices.
  launch.splits_rows = model_->has_long_rows() && chains * launch.rung_count <= most_split_replicas;
  return launch;
}

void Engine::evaluate(DeviceGrid& state, std::int64_t chains, Grid variables) {
  device_->launch(kernels.evaluate, launch_for(state, chains, {.variables = variables}),
                  model_->target.data());
  ++effort_.evaluations_per_chain;
  effort_.evaluations += chains * std::ssize(rungs);
}

void Engine::launch_moves(Launch& launch, std::int64_t chains, int iterations) {
  launch.iterations = iterations;
  launch.first_iteration = offset_;
  device_->launch(kernels.advance, launch, model_->target.data());
  for (const Tuning& rung : rungs) {
    std::int64_t evaluations = 0;
    if (launch.is_scan) {
      evaluations = (uses_trajectory_ ? 1 : 0) + (rung.power == 0 && prior.entries != nullptr ? 1 : 0);
    }
    for (int i = 0; i < iterations && shape().parts == 0; ++i) {
      evaluations += uses_trajectory_ ? Trajectory(rung, offset_ + i).steps : 1;
    }
    effort_.evaluations += chains * evaluations;
    if (&rung == &rungs.front()) effort_.evaluations_per_chain += evaluations;
  }
  offset_ += std::max(iterations, 1);
}

double Engine::iteration_cost(std::int64_t chains) const {
  double evaluations = 0;
  for (const Tuning& rung : rungs)
    evaluations += uses_trajectory_ ? rung.mean_steps + (rung.has_fixed_steps ? 0 : 0.5) : 1;
  return static_cast<double>(chains) * evaluations;
}

void Engine::wait() {
  device_->wait();
  if (unwaited_ == 0) return;
  // The slowest member sets the pace, so that all stop at the same iterations.
  double waits = std::max(since_wait_.seconds(), 1e-6) / seconds_between_waits(*device_);
  team().largest({&waits, 1});
  evaluations_per_wait_ = std::exchange(unwaited_, 0) / waits;
}

void Engine::in_stretches(std::int64_t total, double cost_of_one,
                          const std::function<void(std::int64_t, int)>& run) {
  for (std::int64_t done = 0; done < total;) {
    const double affordable = std::clamp((evaluations_per_wait_ - unwaited_) / cost_of_one, 1.0, 1e6);
    const int count = static_cast<int>(std::min(total - done, static_cast<std::int64_t>(affordable)));
    if (unwaited_ == 0) since_wait_ = {};
    run(done, count);
    unwaited_ += count * cost_of_one;
    done += count;
    effort_.iterations += count;
    if (!runs_ahead() || unwaited_ + cost_of_one > evaluations_per_wait_) wait();
    if (after_launch) after_launch();
  }
}

void Engine::advance(DeviceGrid& state, std::int64_t chains, std::int64_t iterations,
                     const Recording& recording) {
  Launch launch = launch_for(state, chains, recording);
  in_stretches(iterations, iteration_cost(chains), [&](std::int64_t first, int count) {
    launch.recording.first_draw = recording.first_draw + first;
    launch_moves(launch, chains, count);
  });
  collect_evaluations(state, chains);
}

void Engine::renew(DeviceGrid& state, std::int64_t chains) {
  Launch launch = launch_for(state, chains, {});
  launch.is_scan = true;
  launch_moves(launch, chains, 0);
}

void Engine::scan(DeviceGrid& state, std::int64_t chains, std::int64_t scans, int moves,
                  const Recording& recording, const AfterMoves& after_moves) {
  Launch launch = launch_for(state, chains, recording);
  launch.is_scan = true;
  in_stretches(scans, (moves + 1) * iteration_cost(chains), [&](std::int64_t first, int count) {
    for (int done = 0; done < count; ++done) {
      launch.recording.first_draw = recording.first_draw + first + done;
      launch_moves(launch, chains, moves);
      after_moves(launch);
    }
  });
  collect_evaluations(state, chains);
}

}  // namespace mc::detail
