// Turns the options into a sampler, or picks the default one.
#include "model/choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include <manychain/kernels/moves/mapped_chain.hpp>

#include "base/messages.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

bool has_settings(const Options& options) { return first_set(options, Option::move_setting) != nullptr; }

/// For the moves that are not listed.
Move own_move(const Options& options, const Description& model) {
  const bool is_gibbs = is_all_gibbs(model.parts);
  const bool jumps = std::ranges::count(model.parts, PartPlan::Role::jump, &PartPlan::role) > 0;
  if (options.move == Move::reversible_jump && !jumps)
    refuse("--move reversible-jump needs a member sampler() with an mc::jump or mc::birth_death.");
  if (options.move == Move::gibbs && !is_gibbs) {
    refuse(
        "--move gibbs needs full conditionals: a member sampler() made of mc::gibbs steps alone. Write one, "
        "or use --move slice.");
  }
  if (model.parts.empty() && !model.has_proposal) {
    if (options.move == Move::automatic) return model.has_gradient ? Move::hmc : Move::random_walk;
    refuse("--move model needs a model with a member sampler(), or propose(state, random).");
  }
  if (has_settings(options)) {
    refuse(
        "this sampler takes no settings from the options. Leave them out, or choose a --move that has them.");
  }
  return jumps ? Move::reversible_jump : is_gibbs ? Move::gibbs : Move::model;
}

PartPlan whole_part(Move move, const Options& options, const Description& model) {
  if (model.has_proposal && is_listed(move))
    refuse("this model supplies its own move, and runs with no other. Leave --move out.");
  PartPlan whole{.name = model.has_proposal ? "propose" : std::string(name(move)),
                 .role = model.has_proposal ? PartPlan::Role::proposal : PartPlan::Role::move,
                 .move = move,
                 .settings = options.move_settings,
                 .center = options.proposal_center,
                 .covariance = options.proposal_covariance,
                 .coordinates = std::vector<int>(model.shape.dimension)};
  std::iota(whole.coordinates.begin(), whole.coordinates.end(), 0);
  return whole;
}

/// Fills in the distribution of its steps, and how slowly it moves.
void complete(PartPlan& part, bool is_tempered) {
  const MoveTraits& traits = traits_of(part);
  MoveSettings& settings = part.settings;
  if (settings.freedom == 0 && (settings.steps == Steps::automatic || settings.steps == Steps::student)) {
    settings.freedom =
        traits.degrees_of_freedom == 0 && settings.steps == Steps::student ? 5 : traits.degrees_of_freedom;
  }
  if (settings.steps == Steps::automatic)
    settings.steps = settings.freedom > 0 ? Steps::student : Steps::normal;
  const bool walks = part.role == PartPlan::Role::move
                         ? !traits.uses_gradient && traits.goal != MoveTraits::Goal::jump
                         : part.role == PartPlan::Role::proposal || (is_tempered && !part.is_tempered_too);
  if (walks) part.sweeps = std::max(5, part.size());
}

std::string why_no_ordinates(const std::vector<PartPlan>& parts, int dimension) {
  std::vector<int> visits(dimension);
  for (const PartPlan& part : parts) {
    if (!(part.role == PartPlan::Role::move ? entry_of(part.move).has_transition_density
                                            : part.has_density)) {
      return fmt::format("Chib's method needs the transition density of {}", part.name);
    }
    for (const int coordinate : part.coordinates) ++visits[coordinate];
    if (part.is_local || part.is_marginal || part.share < 1 ||
        std::ranges::any_of(visits, [](int count) { return count > 1; })) {
      return "Chib's method needs a plain scan of separate blocks";
    }
  }
  return "";
}

SplitShape split_for(const SamplerPlan& plan, const Description& model) {
  const PartPlan& part = plan.parts.front();
  if (!is_listed(plan.move) || !traits_of(part).may_split() || part.settings.steps != Steps::normal ||
      model.split.threads == 0 || plan.staged != nullptr)
    return {};
  SplitShape split = model.split;
  split.move_lanes = (traits_of(part).scratch_vectors + MappedChain<double>::scratch_vectors) *
                         split.own(model.shape.dimension) +
                     traits_of(part).scratch_numbers + MappedChain<double>::scratch_numbers;
  return split;
}

}  // namespace

bool is_all_gibbs(const std::vector<PartPlan>& parts) {
  return !parts.empty() &&
         std::ranges::count(parts, PartPlan::Role::draw, &PartPlan::role) == std::ssize(parts);
}

SamplerPlan choose_sampler(const Options& options, const Description& model, bool allows_ordinates) {
  refuse_perfect_settings(options.move_settings);
  SamplerPlan plan =
      SamplerPlan::of(is_listed(options.move) ? options.move : own_move(options, model), model);
  const bool is_composed = !is_listed(plan.move) && !model.has_proposal;
  plan.parts = is_composed ? model.parts : std::vector{whole_part(plan.move, options, model)};
  plan.without_ordinates = why_no_ordinates(plan.parts, model.shape.dimension);
  if (model.batched != nullptr) plan.without_ordinates = "the likelihood is batched";
  if (plan.without_ordinates.empty() && !allows_ordinates) plan.without_ordinates = "the call names no move";
  const bool is_common = is_listed(plan.move) && entry_of(plan.move).traits.is_common;

  if (plan.staged == nullptr && plan.has_trajectory()) plan.staged = model.tiled;
  // Other moves compare the density with that of a proposal, or with some of its own terms. Tiles have their
  // totals in double.
  plan.takes_offset = model.takes_offset && (is_common || plan.has_trajectory()) && plan.staged == nullptr;
  plan.lists_parts = is_common ? has_settings(options) || uses_ordinates(options, plan) : !model.has_proposal;
  plan.shape.parts = static_cast<int>(plan.parts.size());
  plan.power = options.prior_only ? 0 : 1;
  const bool is_tempered = needs_ladder(options, plan) || options.prior_only;
  for (PartPlan& part : plan.parts) {
    check_suits(part, model, is_tempered);
    complete(part, is_tempered);
    part.block.is_discrete = model.is_discrete(part.coordinates.front());
    // Each part of a composed sampler moves a chain of its own.
    const Shape own{.dimension = is_composed ? part.size() : 0};
    plan.shape.block_lanes = std::max(plan.shape.block_lanes, own.hot_lanes() + own.cold_lanes() +
                                                                  scratch_for(part, model.shape.dimension));
  }
  // A step size or a covariance that is given is meant for the model's own coordinates.
  plan.may_map = plan.has_trajectory() && options.reparameterize == Reparameterize::automatic &&
                 plan.parts[0].settings.step_size == 0 && plan.parts[0].covariance.empty();
  if (plan.has_trajectory()) {
    plan.shape.block_lanes +=
        MappedChain<double>::scratch_vectors * model.shape.dimension + MappedChain<double>::scratch_numbers;
  }
  plan.split = split_for(plan, model);
  return plan;
}

}  // namespace mc::detail
