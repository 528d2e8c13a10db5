// Runs made up for the tests of files and of the report, so that those need no sampler.
#pragma once

#include <random>
#include <string>
#include <utility>
#include <vector>

#include <manychain/fit.hpp>

namespace mc::test {

inline const std::vector<std::string> awkward_names{"<b>x", "=1+1", R"(a,"b")"};

inline std::vector<std::string> elements_of(const std::string& array, int count) {
  std::vector<std::string> names;
  for (int index = 1; index <= count; ++index) names.push_back(array + "[" + std::to_string(index) + "]");
  return names;
}

/// Independent draws. Variable k, from 0, is normal(k, 1), so that a mix-up of columns shows in the means.
inline Draws normal_draws(std::vector<std::string> variables, std::size_t chains, std::size_t draws) {
  Draws result{std::move(variables), chains, draws, {}};
  std::mt19937_64 random(1);
  std::normal_distribution<double> normal;
  result.values.resize(result.variables.size() * chains * draws);
  for (std::size_t index = 0; index < result.values.size(); ++index) {
    const std::size_t variable = index / (chains * draws);
    result.values[index] = static_cast<double>(variable) + normal(random);
  }
  return result;
}

/// The parts of a Fit, to be changed before `fit` joins them. Every part of the trace is filled.
struct MadeRun {
  Run run;
  Draws draws;
  Trace trace;

  explicit MadeRun(Draws stored) : draws(std::move(stored)) {
    run.chains = run.stored_chains = run.superchains = static_cast<std::int64_t>(draws.chains);
    run.draws = run.stored_draws = static_cast<std::int64_t>(draws.draws);
    run.step_size = 0.25;
    run.parts = {{"slice of tau", 0.625, 0.5}, {"hmc", 0.875, 1, 0.25}};
    run.log_evidence = {{-26.03, 0.012}, "Chib"};
    run.tempering.emplace();
    run.tempering->ladder = {0, 0.1, 1};
    run.tempering->swap_rates = {0.5, 0.6};

    trace.statistics = normal_draws({"log_density", "acceptance", "diverged"}, draws.chains, draws.draws);
    const std::size_t size = draws.chains * draws.draws;
    for (std::size_t index = 0; index < size; ++index) {
      trace.statistics.values[size + index] = index % 2 == 0 ? 0.5 : 1;
      trace.statistics.values[2 * size + index] = index % 10 == 3 ? 1 : 0;
    }
    trace.prior = normal_draws(draws.variables, 1, 20);
    trace.warmup = {{10, 0.1, 0.6, -90, -50, -30}, {20, 0.2, 0.7, -12, -9, -7}, {40, 0.25, 0.8, -11, -8, -7}};
    trace.replica_paths = {{0, 1, 2, 2, 1}, {2, 2, 1, 0, 0}};
  }

  Fit fit() const { return {run, summarize(draws), draws, {}, trace}; }
};

}  // namespace mc::test
