// Warm-up under tempering, and the two schemes that can follow it.
#pragma once

#include <memory>
#include <vector>

#include "engine/scheme.hpp"
#include "warmup/warmup.hpp"

namespace mc::detail {

/// What warm-up leaves beside the engine's rungs. Each vector starts at the coldest.
struct TunedLadder {
  Tempering asked;
  bool wants_evidence = false;
  std::int64_t chains = 0;  ///< about as many as will be reported
  int moves = 1;
  /// For each gap: its swap rate, and the log of its colder rung's normalising constant over its hotter's.
  std::vector<double> swap_rates{}, log_stones{};
  std::vector<double> powers{}, step_sizes{};

  /// What was tuned, and not what was asked.
  void persist(Archive& archive) {
    archive("moves", moves), archive("swap_rates", swap_rates), archive("log_stones", log_stones);
    archive("powers", powers), archive("step_sizes", step_sizes);
    archive.require(moves >= 1, "moves");
  }
};

/// Sets the engine's rungs, and fills in `ladder`.
Warmed warm_up_ladder(Engine& engine, const WarmupPlan& plan, TunedLadder& ladder);

/// Metropolis coupling: a replica on each rung. Both refer to `ladder`.
std::unique_ptr<Scheme> couple(Engine& engine, std::int64_t ladders, const TunedLadder& ladder);
/// Simulated tempering. It leaves the engine with one rung, whose power each chain sets for itself.
std::unique_ptr<Scheme> simulate(Engine& engine, std::int64_t chains, const TunedLadder& ladder);

/// The fields that both schemes report alike, from the powers and the rates.
TemperingResult describe_ladder(const Engine& engine, const TunedLadder& ladder,
                                std::vector<double> swap_rates);
/// Fails the verdict if the replicas have not made enough round trips.
void judge_round_trips(Findings& findings, std::int64_t chains);

}  // namespace mc::detail
