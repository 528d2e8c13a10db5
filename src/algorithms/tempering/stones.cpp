// Each stone is the mean, on a gap's hotter rung, of the likelihood to the power of the gap. Unlike
// the mean on the colder rung, it sees the part of the prior where the likelihood is 0.
#include "algorithms/tempering/stones.hpp"

#include <algorithm>
#include <cmath>

#include "algorithms/tempering/second_estimate.hpp"

namespace mc::detail {

void measure_stones(const Exchange& exchange, const TunedLadder& ladder, const LadderSums& batches,
                    Findings& findings) {
  constexpr double goal_tail_error = 0.005;
  const SwapPlan& plan = exchange.plan();
  const bool is_evidence = ladder.wants_evidence;
  std::vector<int> rows;
  double shift = 0;
  for (int gap = 0; gap < plan.gaps(); ++gap) {
    rows.push_back(plan.stone_row(gap));
    shift += ladder.log_stones[gap];
  }
  if (!is_evidence) {
    rows.push_back(plan.tail_row());
    shift -= ladder.inverse_temperatures.back() * plan.tail_above;
  }
  const LadderSums::End now{exchange.cycles(), exchange.sums()};
  Measurement found = batches.log_of_ratio(rows, {}, now);
  found.estimate += shift;
  if (is_evidence) {
    findings.log_evidence = {found, "stepping stones"};
  } else {
    findings.tail_probability = {std::exp(found.estimate), std::exp(found.estimate) * found.se};
  }

  if (!std::isfinite(found.estimate)) {
    findings.fail(0, is_evidence ? "The evidence could not be estimated: one rung has no draw that the next "
                                   "would take. Use more rungs or --draws."
                                 : "No draw exceeded --tail-above. Check that the statistic can reach it.");
  } else if (!batches.gives_errors(now)) {
    findings.fail(
        0.5, "The run is too short to give its estimate a standard error. Use more --draws or --chains.");
  } else if (!batches.have_mixed(rows, now.sums)) {
    findings.fail(
        0.5,
        "The hot rungs still remember where they started, which biases the estimate. Try a longer --warmup.");
  } else if (findings.warnings.empty()) {
    // Beside a warning, a far goal would make a run that is slowly mending look stuck.
    findings.sufficiency = std::min(
        findings.sufficiency, std::pow((is_evidence ? goal_evidence_error : goal_tail_error) / found.se, 2));
  }
}

}  // namespace mc::detail
