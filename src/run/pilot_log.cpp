// Sums the pilots up after each advance.
#include "run/pilot_log.hpp"

#include <algorithm>
#include <cmath>

#include <manychain/kernels/model/target.hpp>

namespace mc::detail {

void PilotLog::note(const Engine& engine, const HostGrid& pilots, const Sampler& sampler,
                    std::int64_t iterations, bool keeps_state) {
  if (keeps_state) last_pilots_ = pilots;
  const Shape& shape = engine.shape();
  std::vector<double> log_densities;
  double acceptance = 0;
  for (int pilot = 0; pilot < engine.pilots(); ++pilot) {
    const Density<double> density{pilots(shape.prior_row(), pilot), pilots(shape.likelihood_row(), pilot)};
    const double log_density = density.total(sampler.inverse_temperature(sampler.coldest()));
    log_densities.push_back(std::isnan(log_density) ? -math::infinity : log_density);
    acceptance += pilots(shape.acceptance_row(), pilot) / static_cast<double>(iterations * engine.pilots());
  }
  std::ranges::sort(log_densities);
  const auto quantile = [&](double share) {
    return log_densities[std::lround(share * (engine.pilots() - 1))];
  };
  // A ladder's moves are about to be counted as one cycle.
  const std::int64_t iteration = engine.effort().iterations - (sampler.rung_count() > 1 ? iterations - 1 : 0);
  last_stage_ = {iteration, sampler.step_size(), acceptance, quantile(0.05), quantile(0.5), quantile(0.95)};

  if (seen_++ % thin_ != 0) return;
  stages_.push_back(last_stage_);
  if (stages_.size() < most_stages) return;
  for (std::size_t index = 1; index < most_stages / 2; ++index) stages_[index] = stages_[2 * index];
  stages_.resize(most_stages / 2);
  thin_ *= 2;
}

std::vector<Trace::Stage> PilotLog::stages() const {
  std::vector<Trace::Stage> stages = stages_;
  if (!stages.empty() && stages.back().iteration < last_stage_.iteration) stages.push_back(last_stage_);
  return stages;
}

void persist(Archive& archive, Trace::Stage& stage) {
  archive("iteration", stage.iteration)("step_size", stage.step_size);
  archive("acceptance", stage.acceptance)("q5", stage.log_density_q5);
  archive("median", stage.log_density_median)("q95", stage.log_density_q95);
}

void PilotLog::persist(Archive& archive) {
  archive("stages", stages_)("last", last_stage_)("seen", seen_)("thin", thin_);
  archive.require(thin_ >= 1, "thin");
}

}  // namespace mc::detail
