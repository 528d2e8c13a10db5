// Means, standard errors, R-hat and convergence tests, by an analysis of variance over superchains
// and stretches of time.
#include "run/moments.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "diagnostics/tails.hpp"

namespace mc::detail {
namespace {

double squared(double x) { return x * x; }

/// `floor` is the size of a mean square that is mere rounding.
RatioTest ratio_test(double numerator, double numerator_freedom, double denominator,
                     double denominator_freedom, double floor) {
  if (numerator_freedom < 1 || denominator_freedom < 1) return {};
  const double mean_square = numerator / numerator_freedom;
  const double ratio =
      mean_square > floor ? mean_square / std::max(denominator / denominator_freedom, 0.0) : 0;
  return {ratio, numerator_freedom, denominator_freedom};
}

RatioTest worse(const RatioTest& a, const RatioTest& b) { return b.ratio > a.ratio ? b : a; }

}  // namespace

double RatioTest::p_value() const {
  return numerator_freedom < 1 ? 1 : f_upper_tail(ratio, numerator_freedom, denominator_freedom);
}

Moments::Moments(std::vector<double> center, std::int64_t chains)
    : center_(std::move(center)), chains_(chains), superchains_(superchains_of(chains)) {}

std::size_t Moments::batch_limit() const { return 4 * std::max<std::int64_t>(4, 32 / superchains_); }

std::size_t Moments::wanted_stretches() const {
  return superchains_ >= enough_superchains ? 2 : 2 * (enough_superchains / superchains_);
}

double Moments::freedom() const {
  const std::size_t parts = superchains_ * (superchains_ >= enough_superchains ? 1 : wanted_stretches());
  return static_cast<double>(parts - 1);
}

void Moments::add(std::int64_t draws, SuperchainSums sums) {
  latest_ = std::move(sums);
  BatchEnd end{draws, std::vector<double>(2 * center_.size() * superchains_)};
  for (std::size_t index = 0; index < end.sums.size(); ++index) {
    end.sums[index] = latest_.sum(index / superchains_, static_cast<std::int64_t>(index % superchains_));
  }
  ends_.push_back(std::move(end));
}

void Moments::persist(Archive& archive) {
  archive("batches", ends_), archive("latest", latest_);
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

Moments::Analysis Moments::analyse(std::size_t row) const {
  const auto superchains = static_cast<double>(superchains_);
  const auto chains = static_cast<double>(chains_);
  const auto length = static_cast<double>(draws());
  const double mean = mean_of(row);
  const std::size_t stretches = std::min(wanted_stretches(), batches());
  const auto end_of = [&](std::size_t stretch) -> const BatchEnd& {
    return ends_[(stretch + 1) * batches() / stretches - 1];
  };

  // Sums of squares, each deviation weighted by its draws.
  double between = 0;
  double within = 0;
  double cells = 0;
  double early_sum = 0;
  for (std::int64_t k = 0; k < superchains_; ++k) {
    const std::size_t index = row * superchains_ + k;
    between +=
        latest_.size_of(k) * length * squared(latest_.sum(row, k) / (latest_.size_of(k) * length) - mean);
    within += length * spread_within(row, k);
    for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
      const BatchEnd& end = end_of(stretch);
      const double count =
          latest_.size_of(k) * static_cast<double>(end.draws - (stretch > 0 ? end_of(stretch - 1).draws : 0));
      const double total = end.sums[index] - (stretch > 0 ? end_of(stretch - 1).sums[index] : 0);
      cells += count * squared(total / count - mean);
    }
    if (stretches > 1) early_sum += end_of(stretches / 2 - 1).sums[index];
  }
  const std::int64_t early_draws = stretches > 1 ? end_of(stretches / 2 - 1).draws : 0;
  const double early_count = chains * static_cast<double>(early_draws);
  const double halves = stretches > 1 ? squared(early_sum - early_count * mean) *
                                            (1 / early_count + 1 / (chains * length - early_count))
                                      : 0;
  const double residual = cells - between - halves;
  const double cell_count = superchains * static_cast<double>(stretches);
  const double residual_freedom = cell_count - superchains - 1;
  const double floor = 1e-20 * squared(mean) * chains * length;

  const bool are_enough = superchains_ >= enough_superchains;
  const double mean_square = are_enough ? between / (superchains - 1) : cells / (cell_count - 1);
  const double mean_square_by_chains = are_enough ? (between + within) / (chains - 1) : mean_square;
  Analysis analysis{.mean = mean,
                    .variance_of_mean = mean_square / (chains * length),
                    .variance_by_chains = mean_square_by_chains / (chains * length),
                    .mixing = ratio_test(between, superchains - 1, within, chains - superchains, floor),
                    .drift = ratio_test(halves, 1, residual, residual_freedom, floor)};
  // Without copies of each start to compare, compare chains with their own stretches.
  if (chains_ < 2 * superchains_) {
    analysis.mixing = ratio_test(between, superchains - 1, residual, residual_freedom, floor);
  }
  return analysis;
}

void Moments::add_rhats(std::size_t variable, Estimate& estimate) const {
  const auto superchains = static_cast<double>(superchains_);
  const auto length = static_cast<double>(draws());
  const double mean = mean_of(variable);
  double mean_of_means = 0;
  for (std::int64_t k = 0; k < superchains_; ++k) {
    mean_of_means += latest_.sum(variable, k) / (latest_.size_of(k) * length * superchains);
  }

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
  if (superchains_ > 1 && nested_within > 0) {
    estimate.rhat_nested = std::sqrt(1 + nested_between / nested_within);
  }
  if (chains_ > 1 && within_chains > 0) {
    estimate.rhat_classical = std::sqrt((length - 1) / length + between_chains / within_chains);
  }
}

std::vector<Assessment> Moments::assess() const {
  const std::size_t variables = center_.size();
  const double count = static_cast<double>(chains_) * static_cast<double>(draws());
  std::vector<Assessment> all(variables);
  for (std::size_t variable = 0; variable < variables; ++variable) {
    const Analysis first = analyse(variable);
    const Analysis second = analyse(variables + variable);
    const double variance = std::max(second.mean - squared(first.mean), 0.0) * count / (count - 1);
    const double variance_of_squares = mean_of(2 * variables + variable) - squared(second.mean);

    Assessment& assessment = all[variable];
    Estimate& estimate = assessment.estimate;
    estimate.mean = center_[variable] + first.mean;
    estimate.sd = std::sqrt(variance);
    assessment.is_constant = estimate.sd <= 1e-15 * std::abs(estimate.mean);
    if (assessment.is_constant) continue;
    estimate.mcse_mean = std::sqrt(first.variance_of_mean);
    estimate.mcse_sd = std::sqrt(second.variance_of_mean) / (2 * estimate.sd);
    estimate.ess_mean = variance / first.variance_of_mean;
    // The square of a variable with two values, centered midway, is a constant.
    const bool square_varies = variance_of_squares > 1e-12 * squared(second.mean);
    estimate.ess_sd = square_varies ? variance_of_squares / second.variance_of_mean : estimate.ess_mean;
    assessment.ess_by_chains = variance / first.variance_by_chains;
    add_rhats(variable, estimate);
    assessment.mixing = square_varies ? worse(first.mixing, second.mixing) : first.mixing;
    assessment.drift = square_varies ? worse(first.drift, second.drift) : first.drift;
  }
  return all;
}

}  // namespace mc::detail
