// Both means are of bounded terms, so neither density need have the heavier tails.
#include "algorithms/tempering/bridge.hpp"

#include <cmath>

#include <manychain/kernels/moves/prior_draw.hpp>

#include "adapt/points.hpp"

namespace mc::detail {
namespace {

/// A NaN counts as 0.
Vector logistic_of(const Eigen::ArrayXd& logits) {
  return logits.isNaN().select(0, (1 + (-logits).min(700).exp()).inverse());
}

/// Of the log of the terms' mean. Each pilot's terms may be correlated.
double variance_of_log(const Vector& terms) {
  const Vector means = terms.reshaped(pilot_count, terms.size() / pilot_count).rowwise().mean();
  return (means.array() / means.mean() - 1).square().mean() / (pilot_count - 1);
}

AxisPrior axis_of(const PriorTable& table, Eigen::Index k) {
  return {table.entries + k * AxisPrior::size_for(table.nodes), table.nodes};
}

Vector log_priors_over_table(Engine& engine, const PriorTable& table, const Matrix& points) {
  Vector logs = evaluate_points(engine, points, 0).priors;
  for (Eigen::Index k = 0; k < points.cols(); ++k) {
    for (Eigen::Index row = 0; row < points.rows(); ++row)
      logs[row] -= std::log(axis_of(table, k).density_at(points(row, k)));
  }
  return logs;
}

}  // namespace

double bridged_log_ratio(const Vector& below, const Vector& above) {
  double ratio = quantile_of(above.array().isNaN().select(-HUGE_VAL, above), 0.5);
  for (int step = 0; step < 20 && std::isfinite(ratio); ++step) {
    const double change =
        std::log(logistic_of(below.array() - ratio).mean() / logistic_of(ratio - above.array()).mean());
    if (!std::isfinite(change)) break;
    // Where the two hardly overlap, a whole step would swing from side to side.
    ratio += step < 19 ? change / 2 : change;
  }
  return ratio;
}

std::optional<Measurement> log_prior_mass(Engine& engine, const Sampler& sampler, const Matrix& draws,
                                          HostRandom& random) {
  constexpr double largest_error = 0.05;
  if (engine.model().has_normalised_prior) return Measurement();
  if (!sampler.has_prior_table() || draws.rows() == 0) return std::nullopt;
  const PriorTable table = sampler.prior_table_on_host();
  Matrix points = Matrix::Zero(draws.rows(), draws.cols());
  for (Eigen::Index k = 0; k < points.cols(); ++k) {
    for (double& x : points.col(k)) {
      const double choosing = 1 - random.uniform(0, 1);
      axis_of(table, k).redraw(x, choosing, random.uniform(0, 1));
    }
  }
  const Vector below = log_priors_over_table(engine, table, points);
  const Vector above = log_priors_over_table(engine, table, draws);
  // Chains are slow to cross the edge of a table that lacks a part of the prior, so their share beyond it is
  // not to be trusted.
  if (50 * (above.array() > quantile_of(below, 0.99) + 5).count() > above.size()) return std::nullopt;
  const double estimate = bridged_log_ratio(below, above);
  const double se = std::sqrt(variance_of_log(logistic_of(below.array() - estimate)) +
                              variance_of_log(logistic_of(estimate - above.array())));
  return std::isfinite(estimate) && se < largest_error ? std::optional(Measurement{estimate, se})
                                                       : std::nullopt;
}

}  // namespace mc::detail
