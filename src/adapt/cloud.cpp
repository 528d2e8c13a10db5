// Chooses the rounds that a fit uses.
#include "adapt/cloud.hpp"

#include "adapt/survey.hpp"

namespace mc::detail {

namespace {

constexpr std::size_t most_dense_rounds = 43, most_diagonal_rounds = 10, most_rounds_of_changes = 8;

constexpr std::size_t fewest_diagonal_rounds = 4;

}  // namespace

std::size_t Cloud::affordable(std::size_t rounds, Eigen::Index numbers) {
  return std::clamp<std::size_t>((1 << 23) / std::max<Eigen::Index>(numbers, 1), fewest_diagonal_rounds,
                                 rounds);
}

double Cloud::numbers(int dimension, int pilots, int rungs, bool holds_changes) {
  const Eigen::Index of_a_round = Eigen::Index{pilots} * dimension;
  const auto rounds = static_cast<double>(
      dimension <= dense_limit ? most_dense_rounds : affordable(most_diagonal_rounds, of_a_round));
  const auto surveyed = static_cast<double>(affordable(Survey::rounds, of_a_round));
  // The fit of a metric has up to four copies of its rounds, and that of a map five of the survey's. The
  // pilots' state before and after a round counts for two more.
  const double of_a_rung = !holds_changes ? rounds
                           : rungs == 1   ? 2 + surveyed
                                          : 2 + most_rounds_of_changes + 2 * surveyed;
  return 2.0 * static_cast<double>(of_a_round) * (4 * rounds + rungs * of_a_rung);
}

void Cloud::add(DeviceSample round, std::size_t kept) {
  positions_.push_back(std::move(round.positions));
  if (round.gradients.size() > 0) gradients_.push_back(std::move(round.gradients));
  keep_last(kept);
}

void Cloud::add_draws(DeviceSample draws, const Preconditioner& metric, bool is_climbing) {
  const DeviceMatrix& positions = draws.positions;
  rounds_ = is_climbing ? 0 : rounds_ + 1;
  const int pilots = positions.rows() > few_pilots ? pilot_count : few_pilots;
  const std::size_t filling =
      metric.is_dense() ? std::clamp<std::size_t>(8 * positions.cols() / pilots, 2, most_dense_rounds)
                        : fewest_diagonal_rounds;
  if (positions.rows() == 0) return;
  const std::size_t most =
      metric.is_dense() ? most_dense_rounds : affordable(most_diagonal_rounds, positions.size());
  add(std::move(draws), is_climbing ? filling : std::min((2 * rounds_ + 2) / 3, most));
}

void Cloud::add_changes(const DeviceSample& changes, const Preconditioner& metric) {
  const Vector lengths = changes.positions.row_squares();
  const Vector steepness = changes.gradients.size() > 0
                               ? metric.whiten_gradients(changes.gradients).row_squares()
                               : Vector::Zero(lengths.size());
  std::vector<int> chosen;
  for (int pilot = 0; pilot < lengths.size(); ++pilot) {
    if (std::isfinite(steepness[pilot]) && lengths[pilot] > 0) chosen.push_back(pilot);
  }
  if (chosen.empty()) return;
  const double limit = 25 * quantile_of(steepness(chosen), 0.5);
  std::erase_if(chosen, [&](int pilot) { return steepness[pilot] > limit; });
  add(changes.select(chosen), most_rounds_of_changes);
}

void Cloud::keep_last(std::size_t rounds) {
  while (positions_.size() > rounds) positions_.pop_front();
  while (gradients_.size() > rounds) gradients_.pop_front();
}

bool Cloud::fit(Preconditioner& metric, Device* gpu, bool may_have_low_rank, Deviations* refitted) const {
  if (positions_.empty()) return false;
  DeviceMatrix all = DeviceMatrix::stacked(positions_, gpu);
  if (all.rows() < 2) return false;
  if (gradients_.empty()) {
    // A round of random walk is about a third of its autocorrelation time.
    const double independent_rows = static_cast<double>(all.rows()) / 3;
    metric.fit(std::move(all).fetch(), independent_rows);
  } else {
    metric.fit({centered(std::move(all)), centered(DeviceMatrix::stacked(gradients_, gpu))},
               may_have_low_rank, refitted);
  }
  return true;
}

}  // namespace mc::detail
