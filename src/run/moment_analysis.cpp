// The analysis of variance of one row of the sums, over superchains and stretches of time.
#include <algorithm>
#include <cmath>

#include "run/moments.hpp"

namespace mc::detail {
namespace {

// Two stretches of a converged chain may be correlated by 1 over their ESS. A chain with one time scale has
// far less, but a ladder has two: its modes change slowly, and its place within one quickly. Chains that stay
// apart have an ESS near 1, so the allowance needs a limit.
constexpr double most_correlation_of_ends = 0.5;
/// Each of 64 stretches has an ESS of 6 in a run that passes.
constexpr double most_correlation_of_neighbours = 1.0 / 6;

}  // namespace

Moments::Stretch Moments::stretch_of(std::size_t row, std::size_t first_batch, std::size_t end_batch) const {
  const BatchEnd& end = ends_[end_batch - 1];
  const BatchEnd* const start = first_batch > 0 ? &ends_[first_batch - 1] : nullptr;
  Stretch stretch{.draws = static_cast<double>(end.draws - (start != nullptr ? start->draws : 0))};
  stretch.means.reserve(superchains_);
  for (std::int64_t k = 0; k < superchains_; ++k) {
    const std::size_t index = row * superchains_ + k;
    const double total = end.sums[index] - (start != nullptr ? start->sums[index] : 0);
    stretch.means.push_back(total / (latest_.size_of(k) * stretch.draws));
    stretch.mean += total / (static_cast<double>(chains_) * stretch.draws);
  }
  return stretch;
}

/// Two halves would touch, so autocorrelation, or one excursion across the middle, would look like a memory
/// of the start. The first and last three eighths have a quarter of the run between them.
RatioTest Moments::compare_ends(std::size_t row, double ess_of_chain, double floor) const {
  if (batches() < 2) return {};
  const std::size_t size = std::max<std::size_t>(3 * batches() / 8, 1);
  const Stretch early = stretch_of(row, 0, size);
  const Stretch late = stretch_of(row, batches() - size, batches());
  SumOfSquares levels{0, static_cast<double>(superchains_ - 1)};
  SumOfSquares changes = levels;
  std::vector<double> squares;
  for (std::int64_t k = 0; k < superchains_; ++k) {
    const double weight = latest_.size_of(k) * (early.draws + late.draws) / 4;
    const double first = early.means[k] - early.mean;
    const double last = late.means[k] - late.mean;
    levels.sum += weight * squared(first + last);
    changes.sum += squares.emplace_back(weight * squared(first - last));
  }
  return ratio_test(levels, changes, floor,
                    {std::fmin(1 / ess_of_chain, most_correlation_of_ends), effective_share(squares)});
}

/// The F tests are weak against a few such chains, which a heavy tail would imitate. But it does not last.
double Moments::stray_distance(std::size_t variable) const {
  if (batches() < 2 || superchains_ < 4) return 0;
  const std::size_t row = center_.size() + variable;
  std::vector<double> squares = stretch_of(row, 0, batches()).means;
  std::vector<double> least = squares;
  for (std::size_t batch = 0; batch < batches(); ++batch) {
    std::ranges::transform(least, stretch_of(row, batch, batch + 1).means, least.begin(),
                           [](double a, double b) { return std::min(a, b); });
  }
  std::erase_if(squares, [](double square) { return std::isnan(square); });
  if (squares.empty()) return 0;
  const auto median = squares.begin() + std::ssize(squares) / 2;
  std::ranges::nth_element(squares, median);
  return *median > 0 ? std::sqrt(*std::ranges::max_element(least) / *median) : 0;
}

Moments::Analysis Moments::analyse(std::size_t row, double variance) const {
  const auto superchains = static_cast<double>(superchains_);
  const auto chains = static_cast<double>(chains_);
  const auto length = static_cast<double>(draws());
  const double mean = mean_of(row);
  const std::size_t stretches = std::min(wanted_stretches(), batches());
  const double cell_count = superchains * static_cast<double>(stretches);

  // Sums of squares, each deviation weighted by its draws.
  SumOfSquares between{0, superchains - 1};
  SumOfSquares within{0, chains - superchains};
  std::vector<double> spreads;  // of the chains in each superchain
  spreads.reserve(superchains_);
  const Stretch whole = stretch_of(row, 0, batches());
  for (std::int64_t k = 0; k < superchains_; ++k) {
    between.sum += latest_.size_of(k) * length * squared(whole.means[k] - mean);
    within.sum += spreads.emplace_back(length * spread_within(row, k));
  }
  double cells = 0;
  std::vector<double> squares;  // of each stretch about its own superchain
  for (std::size_t index = 0; index < stretches; ++index) {
    const Stretch stretch =
        stretch_of(row, index * batches() / stretches, (index + 1) * batches() / stretches);
    for (std::int64_t k = 0; k < superchains_; ++k) {
      const double count = latest_.size_of(k) * stretch.draws;
      cells += count * squared(stretch.means[k] - mean);
      squares.push_back(count * squared(stretch.means[k] - whole.means[k]));
    }
  }
  SumOfSquares halves{0, 1};
  if (stretches > 1) {
    const Stretch early = stretch_of(row, 0, stretches / 2 * batches() / stretches);
    halves.sum = chains * squared(early.mean - mean) * early.draws * length / (length - early.draws);
  }
  const SumOfSquares residual{cells - between.sum - halves.sum, cell_count - superchains - 1};
  const double floor = 1e-20 * squared(mean) * chains * length;

  const bool are_enough = superchains_ >= enough_superchains;
  const double mean_square = are_enough ? between.sum / (superchains - 1) : cells / (cell_count - 1);

  const double ess_of_chain = length * std::max(variance, 0.0) / mean_square;
  const double neighbours =
      stretches > 2 ? std::fmin(static_cast<double>(stretches) / ess_of_chain, most_correlation_of_neighbours)
                    : 0;
  Analysis analysis{.variance_of_mean = mean_square / (chains * length),
                    .drift = ratio_test(halves, residual, floor, {neighbours})};
  // Without copies of each start to compare, chains are compared with their own stretches of time.
  if (chains_ >= 2 * superchains_) {
    analysis.mixing = ratio_test(between, within, floor, {.weight = effective_share(spreads)});
  } else if (stretches > 2) {
    analysis.mixing = ratio_test(between, residual, floor, {neighbours, effective_share(squares)});
  } else {
    analysis.mixing = compare_ends(row, ess_of_chain, floor);
  }
  return analysis;
}

}  // namespace mc::detail
