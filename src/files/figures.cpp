// The figures may come from a file, so nothing is assumed of them.
#include "files/figures.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/terminal_text.hpp"

namespace mc::detail {
namespace {

/// Of the draws, those that needed at most each number of doublings.
std::vector<double> running_shares(const Coalescence& coalescence) {
  const double total = std::accumulate(coalescence.draws.begin(), coalescence.draws.end(), 0.0);
  std::vector<double> shares;
  double sum = 0;
  for (const std::int64_t draws : coalescence.draws)
    shares.push_back((sum += static_cast<double>(draws)) / total);
  shares.resize(std::min<std::size_t>(shares.size(), 62));
  return shares;
}

}  // namespace

double quantile_scale(const Estimate& row) {
  // Heavy tails make the sd too coarse.
  return row.q95 > row.q5 ? std::fmin(row.sd, row.q95 - row.q5) : row.sd;
}

Estimate worst_figures(const Fit& fit) {
  const std::vector<Estimate>& rows = fit.summary().rows;
  const auto generated = std::clamp<std::int64_t>(fit.run().generated, 0, std::ssize(rows));
  // fmin and fmax pass over what is undefined, such as the ESS of a constant.
  Estimate worst;
  for (const Estimate& row : std::span(rows).first(rows.size() - generated)) {
    for (const auto ess : {&Estimate::ess_mean, &Estimate::ess_sd, &Estimate::ess_bulk, &Estimate::ess_tail})
      worst.*ess = std::fmin(worst.*ess, row.*ess);
    worst.rhat = std::fmax(worst.rhat, row.rhat);
    worst.rhat_nested = std::fmax(worst.rhat_nested, row.rhat_nested);
  }
  return worst;
}

std::string excess_text(const Run::Excess& excess) {
  return fmt::format("{:.3g} times as much as chance would give, where {:.3g} is allowed", excess.ratio,
                     excess.limit);
}

std::string particles_text(const ParticleResult& particles) {
  return fmt::format("{}: {} of {}, in {}", particles.algorithm, counted(particles.populations, "population"),
                     counted(particles.particles, "particle"), counted(particles.stages, "stage"));
}

std::string reference_text(const FittedReference& reference) {
  return fmt::format(
      "a fitted mixture of {}, {} from the posterior: {}", counted(reference.components, "component"),
      counted(std::ssize(reference.swap_rates), "rung"), counted(reference.round_trips, "round trip"));
}

std::string coalescence_text(const Coalescence& coalescence) {
  const std::vector<double> shares = running_shares(coalescence);
  const auto sweeps_for = [&](double share) {
    std::size_t doublings = 0;
    while (doublings + 1 < shares.size() && shares[doublings] < share) ++doublings;
    return std::int64_t{1} << doublings;
  };
  return fmt::format(
      "{}: half the draws coalesced within {}, 99% within {} and all within {}; the limit is {}",
      coalescence.method, counted(sweeps_for(0.5), "sweep"), grouped(sweeps_for(0.99)),
      grouped(sweeps_for(1)), grouped(coalescence.max_sweeps));
}

std::string coalescence_rows(const Coalescence& coalescence) {
  const std::vector<double> shares = running_shares(coalescence);
  std::string rows;
  for (std::size_t doublings = 0; doublings < shares.size(); ++doublings) {
    if (shares[doublings] == 0) continue;
    rows += fmt::format("<tr><th>{}<td>{}<td>{:.4f}", grouped(std::int64_t{1} << doublings),
                        grouped(coalescence.draws[doublings]), shares[doublings]);
  }
  return rows;
}

}  // namespace mc::detail
