// Lays the user's priors over the defaults, and refuses those that leave no proper posterior.
#include "formula/priors.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include <manychain/error.hpp>

#include "data/nearest.hpp"
#include "data/unicode.hpp"
#include "formula/collinear.hpp"
#include "formula/default_priors.hpp"
#include "formula/prior_spec.hpp"

namespace mc::detail {
namespace {

std::string without_backticks(std::string name) {
  std::erase(name, '`');
  return name;
}

/// An exact match; or else the only match, whatever its letter case and backticks.
std::size_t find_parameter(std::string_view typed, const std::vector<Prior>& priors) {
  const std::string wanted(typed == "(Intercept)" ? "Intercept" : typed);
  std::vector<std::string> names;
  std::vector<std::size_t> loose;
  for (const Prior& prior : priors) {
    if (prior.parameter == wanted) {
      return names.size();
    }
    if (same_name(without_backticks(prior.parameter), without_backticks(wanted))) {
      loose.push_back(names.size());
    }
    names.push_back(prior.parameter);
  }
  if (loose.size() != 1) {
    throw InputError(fmt::format("--prior names {}, which is not a parameter with a prior of its own.{}",
                                 in_quotes(typed), did_you_mean(typed, names)));
  }
  return loose.front();
}

void assign_prior(std::vector<Prior>& priors, std::size_t index, Prior chosen, bool is_coefficient) {
  chosen.parameter = priors[index].parameter;
  if (is_coefficient && chosen.kind == Prior::Kind::gamma) {
    throw InputError(
        fmt::format("The prior {} is only for a positive parameter, as in sigma={}, and {} may be "
                    "negative. Give it a normal, student, cauchy or flat prior.",
                    chosen.text, chosen.text, in_quotes(chosen.parameter)));
  }
  // The likelihood levels off as these grow, at the normal and the Poisson.
  if (!is_coefficient && chosen.kind == Prior::Kind::flat &&
      (chosen.parameter == "nu" || chosen.parameter == "shape")) {
    throw InputError(
        fmt::format("A flat prior on {} leaves the posterior improper. Give it one such as gamma(2, 0.1).",
                    in_quotes(chosen.parameter)));
  }
  priors[index] = std::move(chosen);
}

void refuse_flat_collinear(const Design& design, const std::vector<Prior>& priors) {
  std::vector<std::size_t> flat;
  for (std::size_t index = 0; index < design.names.size(); ++index) {
    if (priors[index].kind == Prior::Kind::flat) flat.push_back(index);
  }
  if (const auto collinear = describe_collinear(design, flat)) {
    throw InputError(*collinear +
                     ", so a flat prior leaves the posterior improper. Leave it out of the "
                     "formula, or give it a proper prior.");
  }
}

}  // namespace

std::vector<Prior> choose_priors(const Design& design, const Regression& regression) {
  std::vector<Prior> priors = default_priors(design, regression.family);
  const std::size_t coefficients = design.names.size();
  const std::size_t every_coefficient = priors.size();
  std::map<std::size_t, Prior> given;
  for (const std::string_view text : regression.priors) {
    // A name may hold an =, but a SPEC may not, unless it is a mistake such as normal(0, sd=1).
    const std::size_t equals =
        text.rfind('=', text.ends_with(')') ? text.rfind('(') : std::string_view::npos);
    const bool is_named = equals != std::string_view::npos;
    const Prior prior = parse_prior(is_named ? text.substr(equals + 1) : text);
    const std::size_t index =
        is_named ? find_parameter(trim(text.substr(0, equals)), priors) : every_coefficient;
    if (const Prior& first = given.try_emplace(index, prior).first->second; first.text != prior.text) {
      throw InputError(fmt::format("--prior gives {} both {} and {}. Keep one.",
                                   is_named ? in_quotes(priors[index].parameter) : "every coefficient",
                                   first.text, prior.text));
    }
  }
  for (std::size_t index = 0; index < priors.size(); ++index) {
    const bool is_coefficient = index < coefficients;
    const auto chosen = given.find(is_coefficient && !given.contains(index) ? every_coefficient : index);
    if (chosen != given.end()) {
      assign_prior(priors, index, chosen->second, is_coefficient);
    }
  }
  refuse_flat_collinear(design, priors);
  return priors;
}

}  // namespace mc::detail
