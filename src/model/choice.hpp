// Settles which sampler a run uses, and refuses one that does not suit the model.
#pragma once

#include <manychain/detail/program.hpp>
#include <manychain/options.hpp>

#include "model/sampler_plan.hpp"
#include "options/table.hpp"

namespace mc::detail {

/// Throws InputError with the reason. `allows_ordinates` is as in Program.
SamplerPlan choose_sampler(const Options& options, const Description& model, bool allows_ordinates);

/// Whether some random walk can stand in for it on a hot rung, if it is a Gibbs step.
bool can_be_tempered(const PartPlan& part, const Description& model);
/// Whether there are parts, and each is a draw from a full conditional.
bool is_all_gibbs(const std::vector<PartPlan>& parts);

/// Whether the evidence is to come from the sampler's own output, and not from tempering.
inline bool uses_ordinates(const Options& options, const SamplerPlan& plan) {
  return options.evidence && !options.tempering && options.algorithm == mc::Algorithm::mcmc &&
         plan.without_ordinates.empty();
}

/// Particles pass the rungs one after another.
inline bool needs_ladder(const Options& options, const SamplerPlan& plan) {
  return options.tempering || (gives_evidence(options) && !uses_ordinates(options, plan));
}

/// Throws InputError unless a move and its settings suit their block.
void check_suits(const PartPlan& part, const Description& model, bool is_tempered);
/// Throws InputError if one is of perfect sampling.
void refuse_perfect_settings(const MoveSettings& given);

}  // namespace mc::detail
