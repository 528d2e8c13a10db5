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

void Cloud::add(Matrix positions, Matrix gradients, std::size_t kept) {
  positions_.push_back(std::move(positions));
  if (gradients.size() > 0) gradients_.push_back(std::move(gradients));
  keep_last(kept);
}

void Cloud::add_draws(Matrix positions, Matrix gradients, const Preconditioner& metric, bool is_climbing) {
  rounds_ = is_climbing ? 0 : rounds_ + 1;
  const int pilots = positions.rows() > few_pilots ? pilot_count : few_pilots;
  const std::size_t filling =
      metric.is_dense() ? std::clamp<std::size_t>(8 * positions.cols() / pilots, 2, most_dense_rounds)
                        : fewest_diagonal_rounds;
  if (positions.rows() == 0) return;
  const std::size_t most =
      metric.is_dense() ? most_dense_rounds : affordable(most_diagonal_rounds, positions.size());

  add(std::move(positions), std::move(gradients),
      is_climbing ? filling : std::min((2 * rounds_ + 2) / 3, most));
}

void Cloud::add_changes(const Matrix& of_positions, const Matrix& of_gradients,
                        const Preconditioner& metric) {
  const bool has_gradients = of_gradients.size() > 0;
  const Vector steepness = has_gradients
                               ? Vector(metric.whiten_gradients(of_gradients).rowwise().squaredNorm())
                               : Vector::Zero(of_positions.rows());
  std::vector<int> chosen;
  for (int pilot = 0; pilot < of_positions.rows(); ++pilot) {
    if (std::isfinite(steepness[pilot]) && of_positions.row(pilot).squaredNorm() > 0) chosen.push_back(pilot);
  }
  if (chosen.empty()) return;
  const double limit = 25 * quantile_of(steepness(chosen), 0.5);
  std::erase_if(chosen, [&](int pilot) { return steepness[pilot] > limit; });
  add(of_positions(chosen, Eigen::all), has_gradients ? of_gradients(chosen, Eigen::all) : Matrix(),
      most_rounds_of_changes);
}

void Cloud::keep_last(std::size_t rounds) {
  while (positions_.size() > rounds) positions_.pop_front();
  while (gradients_.size() > rounds) gradients_.pop_front();
}

Matrix Cloud::stacked(const std::deque<Matrix>& rounds) {
  Eigen::Index rows = 0;
  for (const Matrix& round : rounds) rows += round.rows();
  Matrix all(rows, rounds.front().cols());
  rows = 0;
  for (const Matrix& round : rounds) {
    all.middleRows(rows, round.rows()) = round;
    rows += round.rows();
  }
  return all;
}

bool Cloud::fit(Preconditioner& metric, bool may_have_low_rank, Deviations* refitted) const {
  if (positions_.empty()) return false;
  Matrix all = stacked(positions_);
  if (all.rows() < 2) return false;
  if (gradients_.empty()) {
    // A round of random walk is about a third of its autocorrelation time.
    metric.fit(all, static_cast<double>(all.rows()) / 3);
  } else {
    metric.fit({centered(std::move(all)), centered(stacked(gradients_))}, may_have_low_rank, refitted);
  }
  return true;
}

}  // namespace mc::detail
