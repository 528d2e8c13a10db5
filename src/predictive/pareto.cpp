// The draws are taken to be independent, which only sets the length of the tail.
#include "predictive/pareto.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace mc::detail {
namespace {

/// Of log(1 - theta x). Four factors share a logarithm, which is most of the cost.
double mean_log(double theta, std::span<const double> x) {
  double sum = 0;
  for (std::size_t first = 0; first < x.size(); first += 4) {
    double product = 1;
    for (std::size_t k = first; k < std::min(first + 4, x.size()); ++k) product *= 1 - theta * x[k];
    sum += std::log(product);
  }
  return sum / static_cast<double>(x.size());
}

struct Pareto {
  double k, scale;
};

/// Zhang and Stephens's (2009) posterior mean, for rising excesses. The shape is then drawn a little towards
/// 0.5.
Pareto fit_pareto(std::span<const double> x) {
  const auto count = static_cast<double>(x.size());
  const double quartile = x[(x.size() + 2) / 4 - 1];
  std::vector<double> thetas(30 + static_cast<std::size_t>(std::sqrt(count)));
  std::vector<double> logs;
  for (double& theta : thetas) {
    const double place = static_cast<double>(logs.size()) + 0.5;
    theta = 1 / x.back() + (1 - std::sqrt(static_cast<double>(thetas.size()) / place)) / (3 * quartile);
    const double k = mean_log(theta, x);
    logs.push_back(count * (std::log(-theta / k) - k - 1));
  }
  const double log_total = log_mean_of_exps(logs) + std::log(logs.size());
  double theta = 0;
  for (std::size_t j = 0; j < logs.size(); ++j) theta += thetas[j] * std::exp(logs[j] - log_total);
  const double k = mean_log(theta, x);
  return {(k * count + 5) / (count + 10), -k / theta};
}

}  // namespace

double log_mean_of_exps(std::span<const double> logs) {
  const double largest = std::ranges::max(logs);
  double sum = 0;
  for (const double value : logs) sum += std::exp(value - largest);
  return largest + std::log(sum / static_cast<double>(logs.size()));
}

double pareto_k_limit(std::size_t draws) { return std::min(1 - 1 / std::log10(draws), 0.7); }

LeftOut leave_out(std::span<double> log_likelihoods) {
  const auto count = static_cast<double>(log_likelihoods.size());
  const auto length = static_cast<std::size_t>(std::ceil(std::min(0.2 * count, 3 * std::sqrt(count))));
  const std::span tail = log_likelihoods.first(length);
  std::ranges::nth_element(log_likelihoods, tail.end());
  std::ranges::sort(tail, std::greater<>());
  // A weight is the lowest likelihood over the draw's own, so each weight times its likelihood is that
  // lowest.
  const double lowest = tail.back();
  const double cutoff = std::exp(lowest - log_likelihoods[length]);
  double weights = 0;
  for (const double value : log_likelihoods.subspan(length)) weights += std::exp(lowest - value);
  std::vector<double> excesses;
  for (const double value : tail) excesses.push_back(std::exp(lowest - value) - cutoff);
  // Under a discrete posterior the largest weights may all be one, and so are bounded.
  const bool is_level = tail.front() - lowest < 1e-12;
  const Pareto pareto = is_level ? Pareto{0, 0} : fit_pareto(excesses);
  const bool smooths = !is_level && std::isfinite(pareto.k);
  double products = count - static_cast<double>(length);
  for (std::size_t k = 0; k < length; ++k) {
    const double log_above = std::log1p(-(static_cast<double>(k) + 0.5) / static_cast<double>(length));
    const double log_weight =
        smooths
            ? std::log(std::min(cutoff + pareto.scale * std::expm1(-pareto.k * log_above) / pareto.k, 1.0))
            : lowest - tail[k];
    weights += std::exp(log_weight);
    products += std::exp(log_weight + tail[k] - lowest);
  }
  return {lowest + std::log(products / weights), log_mean_of_exps(log_likelihoods),
          std::isfinite(pareto.k) ? pareto.k : HUGE_VAL};
}

}  // namespace mc::detail
