// Chooses the kind of tempering, and describes its ladder.
#include "algorithms/tempering/tempering.hpp"

#include "algorithms/tempering/ladder.hpp"
#include "algorithms/tempering/tempered.hpp"
#include "base/messages.hpp"
#include "model/choice.hpp"

namespace mc::detail {
namespace {

/// Warm-up makes the swap rates equal, unless replicas stay in phases that they should leave. Where the mean
/// log likelihood jumps between two rungs, no spacing helps. The gap next to the prior is left out, since a
/// likelihood of 0 lowers its rate and does no harm.
void find_bottleneck(const TemperingResult& result, Findings& findings) {
  const std::span rates = std::span(result.swap_rates).subspan(result.ladder.front() == 0 ? 1 : 0);
  if (rates.size() < 2) return;
  const auto [lowest, highest] = std::ranges::minmax_element(rates);
  const double share = static_cast<double>(result.round_trips) / result.predicted_round_trips;
  if (!(*lowest < 0.35 * *highest && share < 0.2)) return;
  const std::size_t gap = &*lowest - result.swap_rates.data();
  findings.fail(
      0.5, fmt::format(
               "The replicas are held up between the powers {:.3g} and {:.3g}, where the mean log "
               "likelihood may jump: the swap rates run from {:.2f} to {:.2f}, and they made {:.2g}% of "
               "the predicted round trips. Try --reference fitted, --algorithm nested, or a longer --warmup.",
               result.ladder[gap], result.ladder[gap + 1], *lowest, *highest, 100 * share));
}

}  // namespace

std::unique_ptr<Algorithm> make_tempering(const Job& job, ParticleCheck check) {
  SamplerPlan plan = choose_sampler(job.options, job.model, job.program.allows_ordinates);
  if (!needs_ladder(job.options, plan)) return nullptr;
  return (job.options.tempering && job.options.tempering->simulated ? make_simulated : make_coupled)(
      job, std::move(plan), check);
}

TemperedAlgorithm::TemperedAlgorithm(const Job& job, SamplerPlan plan, ParticleCheck check)
    : Algorithm(job, std::move(plan)),
      ladder_{job.options.tempering.value_or(Tempering()), job.options.evidence},
      check_(check),
      was_asked_for_(job.options.tempering.has_value()) {
  if (wants_leg() && !suits_mixture(job.model)) {
    refuse("--reference fitted needs continuous parameters, and at most {} coordinates. Leave it out.",
           largest_for_mixture);
  }
}

int TemperedAlgorithm::rung_count() const {
  const std::vector<double>& known =
      ladder_.inverse_temperatures.empty() ? ladder_.asked.ladder : ladder_.inverse_temperatures;
  return known.empty() ? ladder_.asked.rungs.value_or(12) : static_cast<int>(known.size());
}

Footprint TemperedAlgorithm::ladder_footprint(int rungs, int replicas, double of_a_chain) const {
  Footprint footprint = footprint_of(rungs, replicas, of_a_chain);
  footprint.may_add_rungs = !ladder_.asked.rungs && ladder_.asked.ladder.empty();
  if (wants_second_estimate() && !suits_mixture(engine().model())) {
    const double columns = 1.0 * particles_for(rungs) * pilot_count;
    const Shape& shape = engine().shape();
    footprint.pilot_columns += columns;
    footprint.pilots += columns * (shape.state_rows() + 2 * shape.dimension + shape.variables);
  }
  return footprint;
}

void TemperedAlgorithm::persist_tuned(Archive& archive) {
  Algorithm::persist_tuned(archive);
  archive("ladder", ladder_);
  const std::size_t rungs = ladder_.inverse_temperatures.size();
  archive.require(ladder_.reaches.size() == rungs && ladder_.log_stones.size() + 1 == rungs &&
                      ladder_.swap_rates.size() + 1 == rungs &&
                      sampler_.rung_count() == footprint(0).replicas,
                  "ladder");
}

TemperingResult TemperedAlgorithm::describe_ladder(std::vector<double> swap_rates) const {
  TemperingResult result;
  result.barrier = barrier_of(swap_rates);
  result.ladder = ladder_.inverse_temperatures;
  result.swap_rates = std::move(swap_rates);
  result.tempered = sampler_.tempers_prior() ? Tempered::density : Tempered::likelihood;
  result.moves_per_swap = ladder_.moves;
  return result;
}

bool TemperedAlgorithm::wants_leg() const {
  const Tempering& asked = ladder_.asked;
  if (asked.reference != Tempering::Reference::automatic)
    return asked.reference == Tempering::Reference::fitted;
  // One who has chosen a scheme gets that scheme.
  const bool has_scheme = !asked.ladder.empty() || asked.schedule || asked.swaps != Swaps::even_odd ||
                          asked.tempered != Tempered::automatic || asked.simulated || asked.tail_above;
  return suits_mixture(engine().model()) && (ladder_.wants_evidence || !has_scheme);
}

void TemperedAlgorithm::judge_ladder(Findings& findings) const {
  const TemperingResult& result = *findings.tempering;
  const std::int64_t needed = needed_round_trips(chains());
  findings.sufficiency = static_cast<double>(result.round_trips) / static_cast<double>(needed);
  if (result.round_trips >= needed) return find_bottleneck(result, findings);
  const double lowest = *std::ranges::min_element(result.swap_rates);
  const bool is_held_at_prior = result.ladder.front() == 0 && result.swap_rates.front() == lowest;
  const char* advice = lowest < 0.1 && is_held_at_prior
                           ? "Use more rungs or a longer --warmup; or, if the likelihood is 0 on most of the "
                             "prior, more --draws or a narrower prior."
                       : lowest < 0.1 ? "Use more rungs, or a longer --warmup to tune them."
                       : static_cast<double>(result.round_trips) < 0.2 * result.predicted_round_trips
                           ? "Try more --moves-per-swap, a longer --warmup and more --draws."
                           : "Try more --draws.";
  add_to(findings.warnings,
         "The replicas made {} round trips of the ladder, and need {}: one for each ladder, and 100 "
         "in all. The lowest swap rate is {:.2g}. {}",
         result.round_trips, needed, lowest, advice);
}

}  // namespace mc::detail
