// Launches, their lengths, and their accounts.
#include "device/engine.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <utility>
#include <vector>

#include "base/messages.hpp"

namespace mc::detail {

double launch_seconds(const Device& device) {
  const char* const text = std::getenv("MANYCHAIN_LAUNCH_SECONDS");
  const double asked = text == nullptr ? 0 : std::strtod(text, nullptr);
  return asked > 0 ? asked : device.has_watchdog() ? 0.05 : 0.2;
}

Engine::Engine(Device& device, const Description& model, SamplerPlan plan, std::uint64_t seed,
               const Hooks& hooks)
    : device_(device), model_(model), plan_(std::move(plan)), seed_(seed), hooks_(hooks) {
  if (!model.cost.is_known) device.allow_recursion();  // a scalar function is ordinary C++
}

void Engine::load(const Program& program, std::span<const Precision> precisions) {
  const std::vector<Kernels> kernels = program.kernels(device_.backend(), plan_.move, precisions);
  if (kernels.empty()) {
    refuse(
        "this use of the move {} was not compiled in. Name it in the call: mc::sample<Model, mc::Move::{}>.",
        name(plan_.move), entry_of(plan_.move).identifier);
  }
  // Where there is one precision, it serves for both.
  in_double_ = kernels.front();
  in_single_ = kernels.back();
  if (plan_.staged != nullptr) {
    plan_.staged->load(in_double_, in_single_, plan_);
    staging_.emplace(device_, *plan_.staged, plan_.move);
  }
  if (plan_.split.threads > 0 && model_.finish_split)
    model_.finish_split([&] { evaluate_one(precisions.front(), plan_.split); });
  if (model_.finish_tape) model_.finish_tape([&] { evaluate_one(precisions.front(), {}); });
}

void Engine::evaluate_one(Precision precision, const SplitShape& split) {
  Sampler sampler = new_sampler(precision);
  DeviceGrid state(device_, shape().state_rows(), 1);
  Launch launch = launch_for({sampler, state, 1});
  launch.split = split;
  if (plan_.staged != nullptr) return plan_.staged->evaluate(launch, precision, false);
  device_.launch(kernels_of(sampler).evaluate, launch, plan_.target.data());
}

void Engine::share_with(const Team* team) {
  team_ = team;
  evaluations_per_wait_ = unwaited_ = 0;
}

Launch Engine::launch_for(const ChainSet& chains, const Recording& recording) {
  Launch launch;
  chains.sampler.bind(launch);
  launch.shape = shape();
  launch.seed = seed_;
  launch.first_iteration = offset_ - 1;
  launch.state = chains.state.view();
  launch.recording = recording;
  launch.steering = chains.steering;
  const Share share = chains.share.value_or(team().share_of(chains.count));
  launch.chains = share.count;
  launch.first_chain = share.first;
  const bool moves_freely = chains.steering.held_parts == 0 && chains.steering.destination.values == nullptr;
  if (moves_freely && splits(chains.count * launch.rung_count)) launch.split = plan_.split;
  return launch;
}

void Engine::evaluate(const ChainSet& chains, Grid variables) {
  const Launch launch = launch_for(chains, {.variables = variables});
  if (staging_) return staging_->evaluate(launch, chains.sampler.precision());
  device_.launch(kernels_of(chains.sampler).evaluate, launch, plan_.target.data());
}

/// A launch that may pause is waited for, which would slow the cycles of a small model.
bool Engine::may_take_long(const Sampler& sampler) const {
  constexpr double operations_a_second = 8e7;  // of one thread, by calculation
  if (!plan_.has_trajectory() || !is_listed(plan_.move)) return false;
  const double operations = model_.cost.operations + 100.0 * shape().dimension;
  return !model_.cost.is_known || sampler.most_evaluations() * operations > operations_a_second;
}

void Engine::launch_moves(const Sampler& sampler, Launch& launch, int iterations) {
  launch.iterations = iterations;
  launch.first_iteration = offset_;
  if (staging_) {
    staging_->advance(launch, sampler.precision());
  } else {
    launch.pause.is_allowed = may_take_long(sampler);
    device_.launch(kernels_of(sampler).advance, launch, plan_.target.data());
    launch.pause = {};  // other kernels follow it in a cycle
  }
  offset_ += std::max(iterations, 1);
}

void Engine::wait() {
  device_.wait();
  if (unwaited_ == 0) return;
  // The slowest member sets the pace, so that all stop at the same iterations.
  double waits = std::max(since_wait_.seconds(), 1e-6) / launch_seconds(device_);
  team().largest({&waits, 1});
  evaluations_per_wait_ = std::exchange(unwaited_, 0) / waits;
}

void Engine::in_stretches(std::int64_t total, double cost_of_one,
                          const std::function<void(std::int64_t, int)>& run) {
  for (std::int64_t done = 0; done < total;) {
    const double affordable = std::fmin(std::fmax((evaluations_per_wait_ - unwaited_) / cost_of_one, 1), 1e6);
    const int count = static_cast<int>(std::min(total - done, static_cast<std::int64_t>(affordable)));
    if (unwaited_ == 0) since_wait_ = {};
    run(done, count);
    unwaited_ += count * cost_of_one;
    done += count;
    effort_.iterations += count;
    if (!runs_ahead() || unwaited_ + cost_of_one > evaluations_per_wait_) wait();
    notify();
  }
}

void Engine::advance(const ChainSet& chains, std::int64_t iterations, const Recording& recording) {
  Launch launch = launch_for(chains, recording);
  const double cost = static_cast<double>(chains.count) * chains.sampler.expected_evaluations();
  in_stretches(iterations, cost, [&](std::int64_t first, int count) {
    launch.recording.first_draw = recording.first_draw + first;
    launch_moves(chains.sampler, launch, count);
  });
}

void Engine::renew(const ChainSet& chains) {
  Launch launch = launch_for(chains);
  launch.is_cycle = true;
  launch_moves(chains.sampler, launch, 0);
}

void Engine::cycle(const ChainSet& chains, std::int64_t cycles, int moves, const Recording& recording,
                   const std::function<void(const Launch&)>& after_moves) {
  Launch launch = launch_for(chains, recording);
  launch.is_cycle = true;
  const double cost = (moves + 1) * static_cast<double>(chains.count) * chains.sampler.expected_evaluations();
  in_stretches(cycles, cost, [&](std::int64_t first, int count) {
    for (int done = 0; done < count; ++done) {
      launch.recording.first_draw = recording.first_draw + first + done;
      launch_moves(chains.sampler, launch, moves);
      after_moves(launch);
    }
  });
}

}  // namespace mc::detail
