// Runs the pilot ladders in stages, and spaces their rungs anew between stages.
#include "tempering/ladder_tuning.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "tempering/exchange.hpp"

namespace mc::detail {

LadderTuning::LadderTuning(Pilots started, const std::vector<double>& powers, TunedLadder& ladder)
    : pilots(std::move(started)), engine_(pilots.engine()), ladder_(ladder) {
  for (const double power : powers) tuners_.emplace_back(pilots, power);
  rebuild(std::vector<std::size_t>(powers.size(), 0));
}

void LadderTuning::run_stage(std::int64_t scans, bool climbing, int refit_every, double gain) {
  Exchange exchange(engine_, warming_, Pilots::count);
  likelihoods_.assign(tuners_.size(), {});
  std::int64_t scan = 1;
  const Keeper::Scope scope(engine_.keeper, "stage",
                            [&](Archive& archive) { archive("scan", scan), archive("exchange", exchange); });
  for (; scan <= scans; ++scan) {
    safe_point(engine_.keeper);
    if (scan == scans / 4 + 1) exchange.clear(), likelihoods_.assign(tuners_.size(), {});
    send(climbing);
    pilots.renew();
    for (std::size_t rung = 0; rung < tuners_.size(); ++rung) tuners_[rung].before_moves(pilots, rung);
    pilots.advance(round_length(engine_));
    for (std::size_t rung = 0; rung < tuners_.size(); ++rung) {
      tuners_[rung].after_moves(pilots, rung, gain);
      const Vector values = pilots.likelihoods(static_cast<int>(rung) * Pilots::count);
      if (scans - scan < 64) {
        likelihoods_[rung].insert(likelihoods_[rung].end(), values.begin(), values.end());
      }
      if (refit_every > 0 && scan % refit_every == 0) {
        tuners_[rung].refit(engine_), tuners_[rung].send_metric(engine_, rung);
      }
    }
    exchange.swap(pilots.launch());
    engine_.count_as_one(round_length(engine_));
  }
  send(false);
  pilots.renew();
  if (scans > 0) ladder_.swap_rates = exchange.swap_rates(exchange.sums());
}

void LadderTuning::respace_ladder(bool may_resize) {
  if (!ladder_.asked.ladder.empty() || ladder_.swap_rates.size() + 1 != tuners_.size()) return;
  std::vector<double> powers;
  for (const RungTuner& tuner : tuners_) powers.push_back(tuner.power);
  const std::vector<double> rates = rates_to_ease();
  const int count =
      may_resize ? ladder_.asked.rungs.value_or(rungs_for(barrier())) : static_cast<int>(tuners_.size());
  replace_rungs(respace(powers, rates, count), tilt_factor());
}

/// No rung can make a swap accept a state of zero likelihood, so the last gap is judged by the others.
std::vector<double> LadderTuning::rates_to_ease() const {
  std::vector<double> rates = ladder_.swap_rates;
  if (rates.empty() || likelihoods_.empty()) return rates;
  const std::vector<double>& hottest = likelihoods_.back();
  const auto possible = std::ranges::count_if(hottest, [](double value) { return std::isfinite(value); });
  if (possible > 0) rates.back() *= static_cast<double>(hottest.size()) / static_cast<double>(possible);
  return rates;
}

bool LadderTuning::reach_prior() {
  const std::size_t count = tuners_.size();
  if (!ladder_.asked.ladder.empty() || count < 3 || tuners_.back().power > 0) return false;
  std::vector<double> values = likelihoods_.back();
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty() || has_reached_) return false;
  // The prior and a rung overlap while the power times the spread of the prior's log likelihoods is near 1.
  const Eigen::Map<const Vector> finite(values.data(), std::ssize(values));
  const double lowest = std::max(1 / (quantile_of(finite, 0.75) - quantile_of(finite, 0.25)), 1e-27);
  if (lowest > tuners_[count - 2].power / 100) return false;

  const int rungs =
      ladder_.asked.rungs.value_or(std::max(static_cast<int>(count), static_cast<int>(-std::log(lowest))));
  Respaced next{first_ladder(rungs, 0, lowest / tuners_.front().power), {}};
  for (const double power : next.powers) {
    std::size_t nearest = 0;
    while (nearest + 1 < count && tuners_[nearest].power > 2 * power * tuners_.front().power) ++nearest;
    next.nearest.push_back(nearest);
  }
  replace_rungs(next, tuners_.front().power);
  return has_reached_ = true;
}

void LadderTuning::replace_rungs(const Respaced& next, double factor) {
  std::vector<RungTuner> tuners;
  for (std::size_t rung = 0; rung < next.powers.size(); ++rung) {
    tuners.emplace_back(tuners_[next.nearest[rung]]).power = factor * next.powers[rung];
  }
  tuners_ = std::move(tuners);
  rebuild(next.nearest);
}

/// It is a Newton step, since the slope of that mean in the power is the statistic's variance.
double LadderTuning::tilt_factor() const {
  if (!ladder_.asked.tail_above || likelihoods_.empty() || likelihoods_.front().empty()) return 1;
  // A copy, for the alignment that HostGrid speaks of.
  const Eigen::ArrayXd values =
      Eigen::ArrayXd::Map(likelihoods_.front().data(), std::ssize(likelihoods_.front()));
  const double step = (*ladder_.asked.tail_above - values.mean()) / (values - values.mean()).square().mean() /
                      tuners_.front().power;
  return std::isnan(step) ? 1 : std::clamp(1 + step, 0.5, 1.5);
}

void LadderTuning::share_cold_metric() {
  for (std::size_t rung = 1; rung < tuners_.size(); ++rung) {
    tuners_[rung].adopt_metric(tuners_.front()), tuners_[rung].send_metric(engine_, rung);
  }
  shared_steps_ = std::ceil(engine_.tuning().mean_steps);
}

std::vector<std::string> LadderTuning::settle_parts() {
  for (std::size_t rung = 1; rung < tuners_.size(); ++rung) tuners_[rung].parts.settle(pilots, rung);
  return tuners_.front().parts.settle(pilots, 0);
}

void LadderTuning::estimate_stones() {
  ladder_.swap_rates.resize(tuners_.size() - 1, Estimate::undefined);
  ladder_.log_stones.assign(tuners_.size() - 1, 0);
  for (std::size_t gap = 0; gap + 1 < tuners_.size(); ++gap) {
    std::vector<double> terms = likelihoods_[gap + 1];
    for (double& term : terms) {
      term = term < math::infinity ? term * (tuners_[gap].power - tuners_[gap + 1].power) : -math::infinity;
    }
    const double largest = terms.empty() ? -math::infinity : *std::max_element(terms.begin(), terms.end());
    double total = 0;
    for (const double term : terms) total += std::exp(term - largest);
    if (std::isfinite(largest)) {
      ladder_.log_stones[gap] = largest + std::log(total / static_cast<double>(terms.size()));
    }
  }
}

void LadderTuning::send(bool climbing) {
  for (std::size_t rung = 0; rung < tuners_.size(); ++rung) {
    tuners_[rung].send(engine_, rung, climbing, ladder_.asked.simulated, shared_steps_);
  }
}

void LadderTuning::rebuild(const std::vector<std::size_t>& sources) {
  engine_.rungs.resize(tuners_.size());
  Pilots next(engine_);
  for (std::size_t rung = 0; rung < tuners_.size(); ++rung) {
    for (int pilot = 0; pilot < Pilots::count; ++pilot) {
      // Only the power 0 admits a state of zero likelihood. Any other rung takes the next colder replica.
      int source = static_cast<int>(sources[rung]) * Pilots::count + pilot;
      while (tuners_[rung].power > 0 && source >= Pilots::count &&
             !std::isfinite(pilots.likelihoods(source, 1)[0]))
        source -= Pilots::count;
      next.positions(static_cast<int>(rung) * Pilots::count + pilot, 1) = pilots.positions(source, 1);
    }
    tuners_[rung].send_metric(engine_, rung);
  }
  pilots = std::move(next);
  send(false);
  pilots.evaluate();
}

}  // namespace mc::detail
