// Describes draws: a function's expectation, the prior beside the posterior, a density, running quantiles.
#include <algorithm>
#include <cmath>
#include <manychain/diagnostics.hpp>
#include <map>
#include <numbers>
#include <string_view>
#include <vector>

#include "diagnostics/chains.hpp"
#include "diagnostics/eigen.hpp"
#include "diagnostics/ranks.hpp"
#include "diagnostics/stored.hpp"

namespace mc {
namespace {

double silverman_bandwidth(Series series, const detail::SortedDraws& sorted) {
  const double sd = std::sqrt(detail::variance_of(series.values));
  const double robust_sd = (sorted.quantile(0.75) - sorted.quantile(0.25)) / 1.34;
  if (sorted.quantile(0) == sorted.quantile(1)) return detail::undefined;
  return 0.9 * (robust_sd > 0 ? std::min(sd, robust_sd) : sd) * std::pow(series.values.size(), -0.2);
}

}  // namespace

Estimate expectation(const Draws& draws, const std::function<double(std::span<const double>)>& h) {
  std::vector<double> results(draws.chains * draws.draws), draw(draws.variables.size());
  for (std::size_t row = 0; row < results.size(); ++row) {
    for (std::size_t variable = 0; variable < draw.size(); ++variable)
      draw[variable] = draws.values[variable * results.size() + row];
    results[row] = h(draw);
  }
  Estimate estimate = detail::estimate_from_stored({results, draws.chains});
  estimate.variable = "h";
  return estimate;
}

std::vector<PriorAndPosterior> prior_beside_posterior(const Draws& prior, const Summary& posterior) {
  std::map<std::string_view, std::size_t> places;
  for (std::size_t index = 0; index < prior.variables.size(); ++index)
    places.emplace(prior.variables[index], index);
  std::vector<PriorAndPosterior> pairs;
  for (const Estimate& row : posterior.rows) {
    const auto place = places.find(row.variable);
    if (place == places.end()) continue;
    pairs.push_back({detail::estimate_from_stored(prior[place->second]), row});
    pairs.back().prior.variable = row.variable;
  }
  return pairs;
}

std::vector<double> kernel_density(Series series, std::span<const double> points,
                                   std::optional<double> bandwidth) {
  std::vector<double> densities(points.size(), detail::undefined);
  if (!detail::is_usable(series)) return densities;
  const detail::SortedDraws sorted(series);
  const double width = bandwidth ? *bandwidth : silverman_bandwidth(series, sorted);
  if (!(width > 0 && std::isfinite(width))) return densities;
  const double scale = std::sqrt(2 * std::numbers::pi) * width * static_cast<double>(series.values.size());
  // Beyond this, a draw adds under 1e-13 of what a draw at the point does.
  const double reach = 8 * width;
  Eigen::ArrayXd values(std::ssize(series.values));
  for (Eigen::Index rank = 0; rank < values.size(); ++rank) values[rank] = sorted[rank];
  for (std::size_t index = 0; index < points.size(); ++index) {
    const double point = points[index];
    if (std::isnan(point)) continue;
    const auto first = static_cast<Eigen::Index>(sorted.count_below(point - reach));
    const auto near =
        values.segment(first, static_cast<Eigen::Index>(sorted.count_below(point + reach)) - first);
    densities[index] = (((near - point) / width).square() * -0.5).exp().sum() / scale;
  }
  return densities;
}

double running_quantile(Series series, double probability, std::size_t draws) {
  if (draws > series.draws()) return detail::undefined;
  std::vector<double> early;
  early.reserve(series.chains * draws);
  for (std::size_t chain = 0; chain < series.chains; ++chain) {
    const std::span<const double> first = series.chain(chain).first(draws);
    early.insert(early.end(), first.begin(), first.end());
  }
  return quantile({early}, probability);
}

}  // namespace mc
