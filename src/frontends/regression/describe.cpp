// From a design and its priors to a RegressionTarget.
#include "frontends/regression/describe.hpp"

#include <fmt/format.h>

#include <cmath>

#include <manychain/detail/storage.hpp>
#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "diagnostics/tails.hpp"
#include "frontends/formula/keep.hpp"
#include "frontends/formula/names.hpp"
#include "frontends/formula/prior_draws.hpp"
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
    default: constant = 0; break;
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

/// Those of shapes and correlations are the same for any data.
bool uses_a_default(const Design& design, const std::vector<Prior>& chosen) {
  for (std::size_t index = 0; index < chosen.size(); ++index) {
    const std::string& own = chosen[index].parameter;
    const bool is_fixed = index >= design.names.size() && own != "sigma" && !own.starts_with("sd_");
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

}  // namespace

Description describe_design(const Table& table, const Design& design, const Regression& regression,
                            const std::vector<Prior>& priors, const Options& options) {
  Description description;
  description.expects_one_mode = description.has_normalised_prior = true;
  description.variables = Variables(design, regression.family).names;
  for (const Prior& prior : priors) description.priors.emplace_back(prior.parameter, prior.text);
  description.model = regression_texts(table, regression, design);
  description.notices = design.notices;
  if (gives_evidence(options) && uses_a_default(design, priors)) {
    description.notices.emplace_back(
        "A default prior is scaled to the response, so this evidence uses the data twice. To compare models, "
        "set each --prior.");
  }
  description.keep_inputs = [&table, regression, coding = design.coding] {
    Inputs inputs = keep_regression(table, regression, coding);
    inputs.fingerprint = fingerprint_of(table);
    return inputs;
  };
  if (options.prior_draws && options.move != Move::reversible_jump)
    description.draw_prior = prior_sampler(design, regression.family, priors);
  return description;
}

Description describe_regression(const Table& table, const Regression& regression, const Options& options,
                                Storage& storage) {
  const Pace pace = pace_in(Phase::prepare, options);
  const Design design = build_design(table, regression, pace.part(0, 0.15));
  const std::vector<Prior> chosen = choose_priors(design, regression, pace.part(0.15, 0.3));
  Description description = describe_design(table, design, regression, chosen, options);
  description.has_stable_names = false;  // releases differ in how they spell a code's level
  std::vector<double> priors;
  int coordinate = 0;
  for (const Prior& prior : chosen) {
    const bool is_positive = coordinate >= std::ssize(design.names);
    append_prior(prior, is_positive, priors);
    description.scalars.push_back({coordinate, is_positive ? 0 : -math::infinity, math::infinity});
    description.parameters.push_back({prior.parameter, coordinate++, 1, is_positive});
  }
  for (const Grouping& grouping : design.groupings) {
    description.parameters.push_back({grouping.name, coordinate, static_cast<int>(grouping.levels.size())});
    coordinate += description.parameters.back().count;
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
  if (options.prior_draws && !description.draw_prior) {
    RegressionTarget prior_alone = target;
    prior_alone.group_values = storage.add(guess_groups(design, regression.family, true, pace.part(0.95, 1)));
    prior_alone.rows = prior_alone.empty_rows = 0;
    description.set_target(prior_alone, target.shape());
    description.prior_target = description.target;
  }
  description.set_target(target, target.shape());

  description.takes_offset = true;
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
