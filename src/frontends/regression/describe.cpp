// From a design and its priors to a RegressionTarget.
#include "frontends/regression/describe.hpp"

#include <fmt/format.h>

#include <cmath>

#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "diagnostics/tails.hpp"
#include "frontends/formula/priors.hpp"
#include "frontends/regression/gibbs.hpp"
#include "frontends/regression/guesses.hpp"
#include "frontends/regression/layout.hpp"
#include "frontends/regression/overriding.hpp"
#include "frontends/regression/selection.hpp"
#include "options/table.hpp"

namespace mc::detail {
namespace {

double student_below(double t, double degrees_of_freedom) {
  const double tail = student_two_sided(t, degrees_of_freedom) / 2;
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
bool uses_a_default(const Design& design, const std::vector<Prior>& chosen) {
  for (std::size_t index = 0; index < chosen.size(); ++index) {
    const bool is_fixed = index >= design.names.size() &&
                          (chosen[index].parameter == "nu" || chosen[index].parameter == "shape");
    if (!is_fixed && chosen[index].is_default) return true;
  }
  return false;
}

Pace pace_in(Phase phase, const Options& options) {
  if (!options.progress) return {};
  return Pace([phase, progress = options.progress](double fraction) {
    if (!progress({phase, 0, fraction})) throw Cancelled();
  });
}

Run::Texts texts_of(const Table& table, const Regression& regression, const Design& design) {
  Run::Texts texts{{"formula", regression.formula},
                   {"family", std::string(name(regression.family))},
                   {"data", table.source()},
                   {"rows", std::to_string(design.rows)}};
  std::vector<std::string> baselines;
  baselines.reserve(design.baselines.size());
  for (const auto& [factor, level] : design.baselines)
    baselines.push_back(fmt::format("{} = {}", factor, level));
  if (!baselines.empty()) texts.emplace_back("baseline", fmt::to_string(fmt::join(baselines, ", ")));
  if (regression.standardize) texts.emplace_back("predictors", "standardized");
  return texts;
}

}  // namespace

Description describe_regression(const Table& table, const Regression& regression, const Options& options,
                                Storage& storage) {
  const Pace pace = pace_in(Phase::prepare, options);
  const Design design = build_design(table, regression, pace.part(0, 0.15));
  Description description;
  description.expects_one_mode = description.has_normalised_prior = true;
  description.has_stable_names = false;  // releases differ in how they spell a code's level
  std::vector<double> priors;
  const std::vector<Prior> chosen = choose_priors(design, regression, pace.part(0.15, 0.3));
  for (const Prior& prior : chosen) {
    const bool is_positive = description.variables.size() >= design.names.size();
    append_prior(prior, is_positive, priors);
    description.scalars.push_back(
        {static_cast<int>(description.variables.size()), is_positive ? 0 : -math::infinity, math::infinity});
    description.parameters.push_back(
        {prior.parameter, static_cast<int>(description.variables.size()), 1, is_positive});
    description.variables.push_back(prior.parameter);
    description.priors.emplace_back(prior.parameter, prior.text);
  }
  for (const Grouping& grouping : design.groupings) {
    description.parameters.push_back({grouping.name, static_cast<int>(description.variables.size()),
                                      static_cast<int>(grouping.levels.size())});
    for (const std::string& level : grouping.levels)
      description.variables.push_back(grouping.name + "[" + level + "]");
  }

  const auto lay_out_in = [&](Storage& memory) {
    return lay_out(design, regression.family, priors, options, memory, pace.part(0.3, 0.85),
                   description.staged);
  };
  RegressionTarget target = lay_out_in(storage);

  StartingRange range = guess_start(design, regression.family, target.family_parameters,
                                    target.shape().dimension, pace.part(0.85, 0.9));
  description.start_center = std::move(range.center);
  description.start_scale = std::move(range.scale);
  description.shape = target.shape();
  description.cost = cost_of(target);
  if (!storage.is_on_host() && description.staged == nullptr)
    description.split = plan_split(design, description, storage, target);
  if (options.move == Move::gibbs)
    target.basis =
        storage.add(plan_gibbs(design, regression.family, chosen, description, pace.part(0.9, 0.95)));
  if (options.prior_draws) {
    RegressionTarget prior_alone = target;
    prior_alone.group_values = storage.add(guess_groups(design, regression.family, true, pace.part(0.95, 1)));
    // Gibbs steps count the rows themselves.
    if (options.move != Move::gibbs) prior_alone.rows = prior_alone.empty_rows = 0;
    description.set_target(prior_alone, target.shape());
    description.prior_target = description.target;
  }
  description.set_target(target, target.shape());

  description.takes_offset = true;
  description.notices = design.notices;
  if (gives_evidence(options) && uses_a_default(design, chosen)) {
    description.notices.emplace_back(
        "A default prior is scaled to the response, so this evidence uses the data twice. To compare models, "
        "set each --prior.");
  }
  description.model = texts_of(table, regression, design);
  // Where terms are selected, a coefficient's mean is a mixture over the models.
  if (options.move != Move::reversible_jump) {
    // The design is built again, and not kept through the run.
    description.review = [&table, regression, chosen,
                          late = pace_in(Phase::summary, options)](const Summary& posterior) {
      if (!may_override(chosen, posterior)) return std::vector<std::string>();
      const Pace still = late.part(0, 0);
      return notices_of_overriding(build_design(table, regression, still), regression.family, chosen,
                                   posterior, still);
    };
  }
  if (options.move == Move::reversible_jump) {
    select_terms({design, chosen, regression.inclusion.value_or(0.5), lay_out_in}, storage, description);
  } else if (regression.inclusion) {
    refuse("--inclusion is for selecting terms. Add --move reversible-jump, or leave it out.");
  }
  if (options.move == Move::reversible_jump && uses_a_default(design, chosen)) {
    description.notices.emplace_back(
        "The models' probabilities depend on the priors' widths, and the defaults are wide, which favours "
        "small models. Set each --prior to the size of effect that you expect.");
  }
  return description;
}

}  // namespace mc::detail
