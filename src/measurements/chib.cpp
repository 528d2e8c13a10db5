// A block's ordinate, given the blocks before it, is a ratio: the mean density of arriving at its value,
// over the mean chance of leaving it. A reduced run that holds one block more gives the denominator for
// that block and the numerator for the next.
#include "measurements/probe.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "adapt/points.hpp"

namespace mc::detail {
namespace {

/// Of each reduced run.
constexpr double wanted_error = 0.01;
constexpr int fewest_measurements = 32, most_measurements = 2048;

/// Smallest first: the last block's ordinate is averaged over nothing, so a large one costs no variance
/// there.
std::vector<std::size_t> order_of(const std::vector<PartPlan>& parts) {
  std::vector<std::size_t> order(parts.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order,
                           [&](std::size_t a, std::size_t b) { return parts[a].size() < parts[b].size(); });
  return order;
}

}  // namespace

Vector central_point(Probe& probe) {
  Matrix points(pilot_count + 1, probe.engine().shape().dimension);
  points << probe.positions(), probe.positions().colwise().mean();
  const Vector log_densities = evaluate_points(probe.engine(), points).log_densities;
  // In a hierarchy the highest point lies down the funnel, where few chains come. The mean is better, if it
  // is not low.
  Eigen::Index best = pilot_count;
  if (log_densities[best] < quantile_of(log_densities, 0.5)) log_densities.maxCoeff(&best);
  // So that single precision holds a block exactly there.
  return points.row(best).cast<float>().cast<double>();
}

Measurement log_evidence_at(Probe& probe, const Vector& point) {
  const std::vector<std::size_t> order = order_of(probe.engine().plan().parts);
  const Matrix destinations = point.transpose().replicate(pilot_count, 1);
  Measurement evidence{evaluate_points(probe.engine(), point.transpose()).log_densities[0], 0};
  PartSet held = 0;
  for (std::size_t stage = 0; stage <= order.size(); ++stage) {
    if (stage > 0) held |= only_part(order[stage - 1]);
    probe.hold(held, point);
    LogMeans arriving;
    LogMeans leaving;
    double error = HUGE_VAL;
    for (int done = 1; done <= most_measurements && !(error < wanted_error); ++done) {
      arriving.add(stage < order.size()
                       ? probe.log_transition_densities(only_part(order[stage]), destinations)
                       : Vector::Zero(pilot_count));
      leaving.add(stage > 0 ? probe.log_acceptances(order[stage - 1]) : Vector::Zero(pilot_count));
      if (stage < order.size()) probe.advance();
      // Only at each doubling, since to stop at the first dip would favour errors that are too small.
      if (done >= fewest_measurements && (done & (done - 1)) == 0)
        error = LogMeans::error_of(arriving.relative() - leaving.relative());
    }
    evidence = {evidence.estimate - arriving.log_mean() + leaving.log_mean(), std::hypot(evidence.se, error)};
  }
  return evidence;
}

GibbsChecks check_gibbs(Probe& probe) {
  constexpr int sources = 64;
  probe.hold(0, {});
  const Matrix draws = probe.positions();
  const Vector center = central_point(probe);
  // The draws' own chains have forgotten them by the time that they serve as sources.
  for (int done = 0; done < 8; ++done) probe.advance();
  Matrix transitions(pilot_count, sources);
  Matrix destinations = draws;
  for (int shift = 0; shift < sources; ++shift) {
    for (int chain = 0; chain < pilot_count; ++chain)
      destinations.row(chain) = draws.row((chain + 2 * shift) % pilot_count);
    const Vector logs = probe.log_transition_densities(~PartSet{0}, destinations);
    for (int chain = 0; chain < pilot_count; ++chain)
      transitions((chain + 2 * shift) % pilot_count, shift) = logs[chain];
    probe.advance();
  }
  LogMeans averaged;
  for (int shift = 0; shift < sources; ++shift) averaged.add(transitions.col(shift));
  const Vector log_densities = evaluate_points(probe.engine(), draws).log_densities;
  const Vector log_weights = log_densities - averaged.logs();

  Eigen::Index typical = 0;
  (log_densities.array() - quantile_of(log_densities, 0.5)).abs().minCoeff(&typical);
  const Measurement first = log_evidence_at(probe, center);
  const Measurement second = log_evidence_at(probe, draws.row(typical));
  return {quantile_of(log_weights, 0.5),
          LogMeans::error_of(log_weights) * std::sqrt(pilot_count),
          {second.estimate - first.estimate, std::hypot(first.se, second.se)}};
}

}  // namespace mc::detail
