// From a design and its priors to a RegressionTarget.
#include "regression/describe.hpp"

#include <cmath>

#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "diagnostics/tails.hpp"
#include "formula/priors.hpp"
#include "jump/selection.hpp"
#include "regression/gibbs.hpp"
#include "regression/guesses.hpp"
#include "regression/layout.hpp"

namespace mc::detail {
namespace {

double student_below(double t, double freedom) {
  const double tail = student_two_sided(t, freedom) / 2;
  return t < 0 ? tail : 1 - tail;
}

/// The prior as kernels/regression/prior.hpp reads it. On a positive parameter it is cut at 0.
void append_prior(const Prior& prior, bool positive, std::vector<double>& values) {
  const double above_zero = prior.location / prior.scale;
  PriorKind kind = PriorKind::flat;
  double constant = -std::log(prior.scale);
  switch (prior.kind) {
    case Prior::Kind::flat: constant = 0; break;
    case Prior::Kind::normal:
      kind = PriorKind::normal;
      constant -= math::log_root_two_pi + (positive ? math::NormalTails(above_zero).log_value : 0);
      break;
    case Prior::Kind::student:
      kind = PriorKind::student;
      constant += math::log_rising(prior.shape / 2, 0.5).value - std::log(prior.shape * math::pi) / 2 -
                  (positive ? std::log(student_below(above_zero, prior.shape)) : 0);
      break;
    case Prior::Kind::gamma:
      kind = PriorKind::gamma;
      constant = prior.shape * constant - math::log_gamma(prior.shape).value;
  }
  values.insert(values.end(),
                {static_cast<double>(kind), prior.location, 1 / prior.scale, prior.shape, constant});
}

/// Those of `nu` and `shape` are the same for any data.
bool uses_a_default(const Design& design, const Regression& regression) {
  const std::vector<Prior> chosen = choose_priors(design, regression);
  const std::vector<Prior> defaults =
      choose_priors(design, {regression.formula, regression.family, {}, regression.standardize});
  for (std::size_t index = 0; index < chosen.size(); ++index) {
    const bool is_fixed = index >= design.names.size() &&
                          (chosen[index].parameter == "nu" || chosen[index].parameter == "shape");
    if (!is_fixed && chosen[index].text == defaults[index].text) return true;
  }
  return false;
}

}  // namespace

Description describe_regression(const Table& table, const Regression& regression, const Options& options,
                                Storage& storage) {
  const Design design = build_design(table, regression);
  Description description;
  std::vector<double> priors;
  const std::vector<Prior> chosen = choose_priors(design, regression);
  for (const Prior& prior : chosen) {
    const bool is_positive = description.variables.size() >= design.names.size();
    append_prior(prior, is_positive, priors);
    description.scalars.push_back(
        {static_cast<int>(description.variables.size()), is_positive ? 0 : -math::infinity, math::infinity});
    description.variables.push_back(prior.parameter);
    description.priors.emplace_back(prior.parameter, prior.text);
  }
  for (const Grouping& grouping : design.groupings) {
    for (const std::string& level : grouping.levels) {
      description.variables.push_back(grouping.name + "[" + level + "]");
    }
  }

  const auto lay_out_in = [&](Storage& memory) {
    return lay_out(design, regression.family, priors, options.tempering || options.evidence, memory);
  };
  RegressionTarget target = lay_out_in(storage);

  StartingRange range =
      guess_start(design, regression.family, target.family_parameters, target.shape().dimension);
  description.start_center = std::move(range.center);
  description.start_scale = std::move(range.scale);
  if (options.move == Move::gibbs)
    target.basis = storage.add(plan_gibbs(design, regression.family, chosen, description));
  if (options.prior_draws) {
    RegressionTarget prior_alone = target;
    prior_alone.group_values = storage.add(guess_groups(design, regression.family, true));
    // Gibbs steps count the rows themselves.
    if (options.move != Move::gibbs) prior_alone.rows = prior_alone.empty_rows = 0;
    description.set_target(prior_alone, target.shape());
    description.prior_target = description.target;
  }
  description.set_target(target, target.shape());
  description.cost = cost_of(target);
  description.notices = design.notices;
  if (options.evidence && uses_a_default(design, regression)) {
    description.notices.emplace_back(
        "A default prior is scaled to the response, so this evidence uses the data twice. To compare models, "
        "set each --prior.");
  }
  description.model = {{"formula", regression.formula},
                       {"family", std::string(name(regression.family))},
                       {"data", table.source()},
                       {"rows", std::to_string(design.rows)}};
  if (regression.standardize) description.model.emplace_back("predictors", "standardized");
  if (options.move == Move::reversible_jump) {
    select_terms({design, chosen, regression.inclusion.value_or(0.5), lay_out_in}, storage, description);
  } else if (regression.inclusion) {
    throw InputError("--inclusion is for selecting terms. Add --move reversible-jump, or leave it out.");
  }
  if (options.move == Move::reversible_jump && uses_a_default(design, regression)) {
    description.notices.emplace_back(
        "The models' probabilities depend on the priors' widths, and the defaults are wide, which favours "
        "small models. Set each --prior to the size of effect that you expect.");
  }
  return description;
}

}  // namespace mc::detail
