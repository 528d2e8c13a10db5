// Runs the pilot ladders in stages, and spaces their rungs anew between stages.
#include "algorithms/tempering/ladder_tuning.hpp"

#include <algorithm>
#include <cmath>

#include "algorithms/tempering/exchange.hpp"

namespace mc::detail {

LadderTuning::LadderTuning(Pilots started, const std::vector<double>& inverse_temperatures,
                           bool tempers_prior, TunedLadder& ladder)
    : pilots(std::move(started)),
      leg(pilots.engine()),
      engine_(pilots.engine()),
      ladder_(ladder),
      tempers_prior_(tempers_prior) {
  for (const double each : inverse_temperatures)
    adapters_.emplace_back(pilots, each, ladder.asked.simulated ? Coupling::simulated : Coupling::swaps);
  unmapped_.push_back(adapters_.back());
  rebuild(std::vector<std::size_t>(adapters_.size(), 0));
}

std::vector<double> LadderTuning::inverse_temperatures() const {
  std::vector<double> ladder(adapters_.size());
  std::ranges::transform(adapters_, ladder.begin(), &RungAdapter::inverse_temperature);
  return ladder;
}

void LadderTuning::run_stage(std::int64_t cycles, const Stage& stage, int refit_every) {
  Exchange exchange(engine_, rung_count(), warming_, pilot_count);
  likelihoods_.assign(adapters_.size(), {});
  std::int64_t cycle = 1;
  Checkpointer* const checkpointer = engine_.hooks().checkpointer;
  const Checkpointer::Scope scope(checkpointer, "stage",
                                  [&](Archive& archive) { archive("cycle", cycle)("exchange", exchange); });
  for (; cycle <= cycles; ++cycle) {
    safe_point(checkpointer);
    if (cycle == cycles / 4 + 1) {
      exchange.clear();
      leg.forget();
      likelihoods_.assign(adapters_.size(), {});
    }
    send(stage);
    pilots.renew();
    pilots.advance(engine_.plan().round_length());
    for (int rung = 0; rung < rung_count(); ++rung) {
      adapters_[rung].learn(pilots, rung, stage);
      const Vector values = pilots.likelihoods(pilots.first_of(rung));
      if (cycles - cycle < 64)
        likelihoods_[rung].insert(likelihoods_[rung].end(), values.begin(), values.end());
      if (refit_every > 0 && cycle % refit_every == 0) adapters_[rung].refit(stage);
    }
    exchange.swap(pilots.launch());
    leg.cycle(pilots);
    engine_.count_as_one(engine_.plan().round_length());
  }
  send();
  pilots.renew();
  if (cycles > 0) ladder_.swap_rates = exchange.swap_rates(exchange.sums());
}

void LadderTuning::respace_ladder(bool may_resize) {
  if (!ladder_.asked.ladder.empty() || ladder_.swap_rates.size() + 1 != adapters_.size()) return;
  const int count = may_resize ? ladder_.asked.rungs.value_or(rungs_for(barrier())) : rung_count();
  replace_rungs(respace(inverse_temperatures(), rates_to_ease(), count), tilt_factor());
}

/// No rung can make a swap accept a state of zero likelihood, so the first gap is judged by the others.
std::vector<double> LadderTuning::rates_to_ease() const {
  std::vector<double> rates = ladder_.swap_rates;
  if (rates.empty() || likelihoods_.empty()) return rates;
  const std::vector<double>& hottest = likelihoods_.front();
  const auto possible = std::ranges::count_if(hottest, [](double value) { return std::isfinite(value); });
  if (possible > 0) rates.front() *= static_cast<double>(hottest.size()) / static_cast<double>(possible);
  return rates;
}

bool LadderTuning::reach_prior() {
  const std::vector<double> ladder = inverse_temperatures();
  if (!ladder_.asked.ladder.empty() || ladder.size() < 3 || ladder.front() > 0) return false;
  std::vector<double> values = likelihoods_.front();
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  if (values.empty() || has_reached_) return false;
  // The prior and a rung overlap while its inverse temperature times the spread of the prior's log
  // likelihoods is near 1.
  const Eigen::Map<const Vector> finite(values.data(), std::ssize(values));
  const double lowest = std::max(1 / (quantile_of(finite, 0.75) - quantile_of(finite, 0.25)), 1e-27);
  if (lowest > ladder[1] / 100) return false;

  const int rungs = ladder_.asked.rungs.value_or(std::max(rung_count(), static_cast<int>(-std::log(lowest))));
  Respaced next{first_ladder(rungs, 0, lowest / ladder.back()), {}};
  for (const double each : next.ladder)
    next.nearest.push_back(std::ranges::upper_bound(ladder, 2 * each * ladder.back()) - ladder.begin() - 1);
  replace_rungs(next, ladder.back());
  return has_reached_ = true;
}

void LadderTuning::replace_rungs(const Respaced& next, double factor) {
  std::vector<RungAdapter> adapters;
  for (std::size_t rung = 0; rung < next.ladder.size(); ++rung)
    adapters.emplace_back(adapters_[next.nearest[rung]]).inverse_temperature = factor * next.ladder[rung];
  adapters_ = std::move(adapters);
  rebuild(next.nearest);
}

/// It is a Newton step, since the derivative of that mean in the inverse temperature is the statistic's
/// variance.
double LadderTuning::tilt_factor() const {
  if (!ladder_.asked.tail_above || likelihoods_.empty() || likelihoods_.back().empty()) return 1;
  // A copy, for the alignment that HostGrid speaks of.
  const Eigen::ArrayXd values =
      Eigen::ArrayXd::Map(likelihoods_.back().data(), std::ssize(likelihoods_.back()));
  const double step = (*ladder_.asked.tail_above - values.mean()) / (values - values.mean()).square().mean() /
                      adapters_.back().inverse_temperature;
  return std::isnan(step) ? 1 : std::clamp(1 + step, 0.5, 1.5);
}

void LadderTuning::share_cold_metric() {
  const Tuning& as_sent = pilots.sampler().tuning(rung_count() - 1, 0);
  for (RungAdapter& rung : adapters_) rung.parts.front().follow(adapters_.back().parts.front(), as_sent);
}

bool LadderTuning::learn_maps() {
  unmapped_ = adapters_;
  for (RungAdapter& rung : adapters_)
    has_unmapped_ = rung.parts.front().learn_map(engine_.model()) || has_unmapped_;
  if (!has_unmapped_) review_maps();
  return has_unmapped_;
}

void LadderTuning::review_maps() {
  for (int rung = 0; rung < rung_count(); ++rung) {
    Adapter& part = adapters_[rung].parts.front();
    const Adapter& before = unmapped_[rung].parts.front();
    if (!part.map().is_empty() && !(part.gain_on(before, engine_.model()) > 1)) part = before;
  }
  unmapped_.erase(unmapped_.begin(), unmapped_.end() - 1);
}

void LadderTuning::start_halving(std::int64_t watched_moves) {
  for (RungAdapter& rung : adapters_) rung.parts.front().end_survey();
  Adapter& coldest = adapters_.back().parts.front();
  coldest.start_halving();
  if (watched_moves == 0) return;
  send();
  pilots.advance(watched_moves);
  engine_.count_as_one(watched_moves);
  coldest.review_halving(pilots, rung_count() - 1);
}

std::vector<std::string> LadderTuning::settle_parts() {
  for (int rung = 0; rung + 1 < rung_count(); ++rung) adapters_[rung].settle(pilots, rung);
  return adapters_.back().settle(pilots, rung_count() - 1);
}

void LadderTuning::finish() {
  for (RungAdapter& rung : adapters_) {
    for (Adapter& part : rung.parts) part.freeze();
    ladder_.reaches.push_back(rung.reach());
  }
  send();
  const std::vector<double>& ladder = ladder_.inverse_temperatures = inverse_temperatures();
  ladder_.swap_rates.resize(ladder.size() - 1, Estimate::undefined);
  ladder_.log_stones.assign(ladder.size() - 1, 0);
  for (std::size_t gap = 0; gap + 1 < ladder.size(); ++gap) {
    std::vector<double> terms = likelihoods_[gap];
    for (double& term : terms)
      term = term < math::infinity ? term * (ladder[gap + 1] - ladder[gap]) : -math::infinity;
    const double largest = terms.empty() ? -math::infinity : *std::ranges::max_element(terms);
    double total = 0;
    for (const double term : terms) total += std::exp(term - largest);
    if (std::isfinite(largest))
      ladder_.log_stones[gap] = largest + std::log(total / static_cast<double>(terms.size()));
  }
}

void LadderTuning::send(const Stage& stage) {
  for (int rung = 0; rung < rung_count(); ++rung) adapters_[rung].send(pilots.sampler(), rung, stage);
}

void LadderTuning::rebuild(const std::vector<std::size_t>& sources) {
  std::vector<int> firsts;
  firsts.reserve(sources.size());
  for (const std::size_t source : sources) firsts.push_back(pilots.first_of(static_cast<int>(source)));
  pilots.sampler().set_ladder(inverse_temperatures(), tempers_prior_);
  Pilots next(engine_, pilots.sampler());
  for (int rung = 0; rung < rung_count(); ++rung) {
    for (int pilot = 0; pilot < pilot_count; ++pilot) {
      // Only the prior's rung admits a state of zero likelihood. Any other takes the next colder replica.
      int source = firsts[rung] + pilot;
      while (adapters_[rung].inverse_temperature > 0 && source >= pilot_count &&
             !std::isfinite(pilots.likelihoods(source, 1)[0]))
        source -= pilot_count;
      next.positions(next.first_of(rung) + pilot, 1) = pilots.positions(source, 1);
    }
  }
  pilots = std::move(next);
  send();
  pilots.evaluate();
}

}  // namespace mc::detail
