// The balance equations, to within rounding.
#include "algorithms/perfect/transitions.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

namespace mc::detail {
namespace {

/// A probability is a whole number of 2^-32, at each end of its stretch.
constexpr double grain = 0x1p-30;

double relative_tolerance(const Transitions& transitions) {
  return transitions.precision() == Precision::float32 ? 1e-4 : 1e-7;
}

/// The measure of the uniforms under `end` that lead to `state`, and the error that it may have.
std::pair<double, double> chance_of(const std::vector<UniformRange>& stretches, const Values& state,
                                    double end = 1) {
  double chance = 0;
  double error = grain;
  for (const UniformRange& stretch : stretches) {
    if (stretch.state != state) continue;
    chance += std::clamp(end - stretch.low, 0.0, stretch.chance());
    error += grain;
  }
  return {chance, error};
}

}  // namespace

Balance invariance_at(Transitions& transitions, std::vector<Values> states, int step, std::size_t most) {
  struct Flow {
    std::size_t from, to;
    double chance;
  };
  std::map<Values, std::size_t> places;
  for (const Values& state : states) places.emplace(state, places.size());
  std::vector<Flow> flows;
  bool is_closed = true;
  for (std::size_t from = 0; from < states.size(); ++from) {
    for (const UniformRange& stretch : transitions.forwards(states[from], step)) {
      if (states.size() < most && places.emplace(stretch.state, states.size()).second)
        states.push_back(stretch.state);
      const auto to = places.find(stretch.state);
      if (to != places.end()) flows.push_back({from, to->second, stretch.chance()});
      is_closed = is_closed && to != places.end();
    }
  }

  // Under an invariant density nothing enters a set of states that nothing leaves.
  Values log_densities;
  for (const Values& state : states) log_densities.push_back(transitions.space().log_density(state));
  Values inflow(states.size());
  Values error(states.size(), relative_tolerance(transitions));
  for (const Flow& flow : flows) {
    const double ratio = std::exp(std::min(log_densities[flow.from] - log_densities[flow.to], 600.0));
    inflow[flow.to] += ratio * flow.chance;
    error[flow.to] += ratio * grain;
    // The way back may be too unlikely for any uniform to take it.
    error[flow.from] += grain / std::max(ratio, 1e-260);
  }
  for (std::size_t to = 0; to < states.size(); ++to) {
    if (inflow[to] - 1 <= error[to] && (!is_closed || 1 - inflow[to] <= error[to])) continue;
    return {fmt::format(
        "step {} of update does not keep the model's density: it multiplies the probability of {} by "
        "{}{:.8g}. Each step must leave the density as it is, as a draw from a full conditional does.",
        step, state_text(states[to]), is_closed ? "" : "at least ", inflow[to])};
  }
  return {.is_complete = 1 - inflow[0] <= error[0]};
}

Balance reversal_at(Transitions& transitions, const Values& state, int step) {
  const Space& space = transitions.space();
  const double tolerance = relative_tolerance(transitions);
  const std::vector<UniformRange> backwards = transitions.backwards(state, step);
  for (const UniformRange& back : backwards) {
    const std::vector<UniformRange> forwards = transitions.forwards(back.state, step);
    const double ratio = std::exp(std::min(space.log_density(back.state) - space.log_density(state), 600.0));
    const auto [there, there_error] = chance_of(forwards, state);
    const auto [found, found_error] = chance_of(backwards, back.state);
    if (!(std::abs(found - ratio * there) <= tolerance * found + found_error + ratio * there_error)) {
      return {
          fmt::format("step {} of reverse is not the reversal of update: it leads from {} to {} with the "
                      "probability {:.8g}, and the density asks for {:.8g}.",
                      step, state_text(state), state_text(back.state), found, ratio * there)};
    }
    for (const double share : {0.03, 0.31, 0.62, 0.97}) {
      Values moved = state;
      const double uniform =
          space.code().reverse(transitions.precision(), moved, step, (back.low + back.high) / 2, share);
      const double passed = chance_of(forwards, state, uniform).first;
      if (std::abs(passed - share * there) <= tolerance * there + there_error) continue;
      return {fmt::format(
          "step {} of reverse returns {:.8g} for the share {}, which lies {:.8g} of the way through the "
          "uniforms with which update leads from {} back to {}. Return the one at that share.",
          step, uniform, share, passed / there, state_text(back.state), state_text(state))};
    }
  }
  return {};
}

}  // namespace mc::detail
