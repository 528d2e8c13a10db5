// Turns the options into a sampler, or picks the default one.
#include "moves/choice.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include <manychain/error.hpp>

#include "moves/catalogue.hpp"
#include "moves/suitability.hpp"
#include "perfect/choose.hpp"

namespace mc::detail {
namespace {

bool has_settings(const Options& options) {
  const MoveSettings& given = options.move_settings;
  return given.step_size != 0 || given.steps != Steps::automatic || given.freedom != 0 || given.tries != 0 ||
         given.leapfrog_steps != 0 || given.bound != 0 || !options.proposal_center.empty() ||
         !options.proposal_covariance.empty();
}

void refuse_perfect_settings(const MoveSettings& given) {
  if (!given.fill && given.max_sweeps == 0) return;
  throw InputError("--fill and --max-sweeps are settings of --move perfect. Choose it, or leave them out.");
}

/// For the moves that are not listed.
Move own_move(const Options& options, const Description& model) {
  const bool is_gibbs = is_all_gibbs(model);
  const bool jumps = std::any_of(model.parts.begin(), model.parts.end(),
                                 [](const PartPlan& part) { return part.role == PartPlan::Role::jump; });
  if (options.move == Move::reversible_jump && !jumps) {
    throw InputError("--move reversible-jump needs a member sampler() with an mc::jump or mc::birth_death.");
  }
  if (options.move == Move::gibbs && !is_gibbs) {
    throw InputError(
        "--move gibbs needs full conditionals: a member sampler() made of mc::gibbs steps alone. Write one, "
        "or use --move slice.");
  }
  if (model.parts.empty() && !model.has_proposal) {
    if (options.move == Move::automatic) return model.has_gradient ? Move::hmc : Move::random_walk;
    throw InputError("--move model needs a model with a member sampler(), or propose(state, random).");
  }
  if (has_settings(options)) {
    throw InputError(
        "this sampler takes no settings from the options. Leave them out, or choose a --move that has them.");
  }
  return jumps ? Move::reversible_jump : is_gibbs ? Move::gibbs : Move::model;
}

}  // namespace

bool is_all_gibbs(const Description& model) {
  return !model.parts.empty() &&
         std::all_of(model.parts.begin(), model.parts.end(),
                     [](const PartPlan& part) { return part.role == PartPlan::Role::draw; });
}

Move choose_sampler(const Options& options, Description& model, bool can_run_parts) {
  Move move = options.move;
  const bool has_only_update = model.update != nullptr && model.parts.empty() && !model.has_proposal;
  if (move == Move::perfect || (move == Move::automatic && has_only_update)) {
    choose_perfect(options, model);
    return Move::perfect;
  }
  refuse_perfect_settings(options.move_settings);
  if (!is_listed(move)) move = own_move(options, model);
  if (is_listed(move)) {
    if (model.has_proposal)
      throw InputError("this model supplies its own move, and runs with no other. Leave --move out.");
    PartPlan whole{.name = std::string(name(move)),
                   .move = move,
                   .settings = options.move_settings,
                   .center = options.proposal_center,
                   .covariance = options.proposal_covariance,
                   .coordinates = std::vector<int>(model.shape.dimension)};
    std::iota(whole.coordinates.begin(), whole.coordinates.end(), 0);
    model.parts = {whole};
  }
  const bool is_tempered = needs_ladder(options, model);
  for (const PartPlan& part : model.parts) check_suits(part, model, is_tempered);

  // Left to themselves, these two have kernels and a warm-up of their own.
  if ((move == Move::hmc || move == Move::random_walk) && !has_settings(options) &&
      !(can_run_parts && uses_ordinates(options, model))) {
    model.parts.clear();
  }
  model.shape.parts = static_cast<int>(model.parts.size());
  for (PartPlan& part : model.parts) {
    const MoveTraits& traits = entry_of(part.move).traits;
    const bool walks = part.role == PartPlan::Role::move
                           ? !traits.uses_gradient && traits.goal != MoveTraits::Goal::jump
                           : part.role == PartPlan::Role::proposal || (is_tempered && !part.heeds_power);
    if (walks) part.sweeps = std::max(5, part.size());
    model.shape.block_lanes = std::max(model.shape.block_lanes, lanes_for(part, model.shape.dimension));
  }
  return move;
}

std::string why_no_ordinates(const Description& model) {
  if (model.parts.empty()) return "Chib's method needs a move whose proposal density is known";
  std::vector<int> visits(model.shape.dimension);
  for (const PartPlan& part : model.parts) {
    if (!(part.role == PartPlan::Role::move ? entry_of(part.move).has_arrival : part.has_density)) {
      return fmt::format("Chib's method needs the density of {}", part.name);
    }
    for (const int coordinate : part.coordinates) ++visits[coordinate];
    if (part.is_local || part.is_marginal || part.share < 1 ||
        std::any_of(visits.begin(), visits.end(), [](int count) { return count > 1; })) {
      return "Chib's method needs a plain scan of separate blocks";
    }
  }
  return "";
}

}  // namespace mc::detail
