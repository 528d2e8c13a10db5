// Keeps the sums of each batch, and turns them into means, standard errors and R-hat.
#include "run/moments.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/workers.hpp"

namespace mc::detail {

Moments::Moments(std::vector<double> center, std::int64_t chains, int pilots)
    : center_(std::move(center)),
      chains_(chains),
      superchains_(std::min<std::int64_t>(chains, pilots)),
      latest_(chains, {}, pilots) {}

/// Two sums for each of 16 batches, and 15 more for the latest and for the analysis.
double Moments::numbers(int variables, int pilots) { return 2.0 * variables * pilots * (16 + 15); }

std::size_t Moments::batch_limit() const { return 4 * std::max<std::int64_t>(4, 32 / superchains_); }

std::size_t Moments::wanted_stretches() const {
  return superchains_ >= enough_superchains ? 2 : 2 * (enough_superchains / superchains_);
}

double Moments::degrees_of_freedom() const {
  const std::size_t parts = superchains_ * (superchains_ >= enough_superchains ? 1 : wanted_stretches());
  return static_cast<double>(parts - 1);
}

void Moments::add(std::int64_t draws, SuperchainSums sums) {
  latest_ = std::move(sums);
  BatchEnd end{draws, std::vector<double>(2 * center_.size() * superchains_)};
  for (std::size_t index = 0; index < end.sums.size(); ++index)
    end.sums[index] = latest_.sum(index / superchains_, static_cast<std::int64_t>(index % superchains_));
  ends_.push_back(std::move(end));
}

void Moments::persist(Archive& archive) {
  archive("batches", ends_)("latest", latest_);
  std::int64_t before = 0;
  for (const BatchEnd& end : ends_) {
    archive.require(end.draws >= before && end.sums.size() == 2 * center_.size() * superchains_, "batches");
    before = end.draws;
  }
}

void Moments::merge_pairs() {
  // From the back, so that of an odd number it is the first that stays alone.
  for (std::ptrdiff_t index = std::ssize(ends_) - 2; index >= 0; index -= 2)
    ends_.erase(ends_.begin() + index);
}

double Moments::mean_of(std::size_t row) const {
  return latest_.total(row) / (static_cast<double>(chains_) * static_cast<double>(draws()));
}

double Moments::spread_within(std::size_t row, std::int64_t superchain) const {
  const double about_mean = latest_.sum_of_squares(row, superchain) -
                            squared(latest_.sum(row, superchain)) / latest_.size_of(superchain);
  return std::max(about_mean, 0.0) / squared(static_cast<double>(draws()));
}

void Moments::add_rhats(std::size_t variable, Estimate& estimate) const {
  const auto superchains = static_cast<double>(superchains_);
  const auto length = static_cast<double>(draws());
  const double mean = mean_of(variable);
  double mean_of_means = 0;
  for (std::int64_t k = 0; k < superchains_; ++k)
    mean_of_means += latest_.sum(variable, k) / (latest_.size_of(k) * length * superchains);

  double nested_between = 0;
  double nested_within = 0;
  double between_chains = 0;
  double within_chains = 0;
  for (std::int64_t k = 0; k < superchains_; ++k) {
    const double size = latest_.size_of(k);
    const double superchain_mean = latest_.sum(variable, k) / (size * length);
    const double variances =
        draws() > 1
            ? (latest_.sum(center_.size() + variable, k) - latest_.sum_of_squares(variable, k) / length) /
                  (length - 1)
            : 0;
    nested_between += squared(superchain_mean - mean_of_means) / (superchains - 1);
    nested_within +=
        ((size > 1 ? spread_within(variable, k) / (size - 1) : 0) + variances / size) / superchains;
    between_chains += (spread_within(variable, k) + size * squared(superchain_mean - mean)) /
                      static_cast<double>(chains_ - 1);
    within_chains += variances / static_cast<double>(chains_);
  }
  if (superchains_ > 1 && nested_within > 0)
    estimate.rhat_nested = std::sqrt(1 + nested_between / nested_within);
  if (chains_ > 1 && within_chains > 0)
    estimate.rhat_classical = std::sqrt((length - 1) / length + between_chains / within_chains);
}

Assessment Moments::assess(std::size_t variable) const {
  const std::size_t variables = center_.size();
  const double count = static_cast<double>(chains_) * static_cast<double>(draws());
  const double mean = mean_of(variable);
  const double mean_square = mean_of(variables + variable);
  const double variance = std::max(mean_square - squared(mean), 0.0) * count / (count - 1);
  const double variance_of_squares = mean_of(2 * variables + variable) - squared(mean_square);
  const Analysis first = analyse(variable, variance);
  const Analysis second = analyse(variables + variable, variance_of_squares);

  Assessment assessment;
  Estimate& estimate = assessment.estimate;
  estimate.mean = center_[variable] + mean;
  estimate.sd = std::sqrt(variance);
  assessment.is_constant = estimate.sd <= 1e-15 * std::abs(estimate.mean);
  if (assessment.is_constant) return assessment;
  estimate.mcse_mean = std::sqrt(first.variance_of_mean);
  estimate.mcse_sd = std::sqrt(second.variance_of_mean) / (2 * estimate.sd);
  estimate.ess_mean = variance / first.variance_of_mean;
  // The square of a variable with two values, centered midway, is a constant.
  const bool square_varies = variance_of_squares > 1e-12 * squared(mean_square);
  estimate.ess_sd = square_varies ? variance_of_squares / second.variance_of_mean : estimate.ess_mean;
  assessment.stray_distance = stray_distance(variable);
  add_rhats(variable, estimate);
  const auto worse = [&](RatioTest Analysis::*test) {
    return square_varies && (second.*test).is_worse_than(first.*test) ? second.*test : first.*test;
  };
  assessment.mixing = worse(&Analysis::mixing);
  assessment.drift = worse(&Analysis::drift);
  return assessment;
}

std::vector<Assessment> Moments::assess() const {
  constexpr std::size_t in_a_task = 16;
  std::vector<Assessment> all(center_.size());
  share_out(static_cast<std::int64_t>((all.size() + in_a_task - 1) / in_a_task), [&](std::size_t task) {
    for (std::size_t index = task * in_a_task; index < std::min(all.size(), (task + 1) * in_a_task); ++index)
      all[index] = assess(index);
  });
  return all;
}

}  // namespace mc::detail
