// Lays the user's priors over the defaults, and refuses those that leave no proper posterior.
#include "frontends/formula/priors.hpp"

#include <algorithm>
#include <map>

#include <manychain/error.hpp>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/nearest.hpp"
#include "data/unicode.hpp"
#include "frontends/formula/triangle.hpp"

namespace mc::detail {
namespace {

std::string without_backticks(std::string name) {
  std::erase(name, '`');
  return name;
}

/// What a --prior is for. Of those that cover a coefficient, the narrowest wins.
enum class Reach { parameter, term, slopes, coefficients };
using Target = std::pair<Reach, std::size_t>;

constexpr std::string_view slopes_word = "slopes";

/// An exact match; or else the only match, whatever its letter case and backticks, or the zeros that pad a
/// code.
std::optional<std::size_t> find_name(const std::string& wanted, std::span<const std::string> names) {
  if (const auto exact = std::ranges::find(names, wanted); exact != names.end()) return exact - names.begin();
  for (const bool ignores_padding : {false, true}) {
    const auto plain = [&](const std::string& name) {
      return without_backticks(ignores_padding ? without_padding(name) : name);
    };
    const auto matches = [key = plain(wanted), &plain](const std::string& name) {
      return same_name(plain(name), key);
    };
    if (std::ranges::count_if(names, matches) == 1)
      return std::ranges::find_if(names, matches) - names.begin();
  }
  return {};
}

Target find_target(std::string_view typed, const Design& design, const std::vector<Prior>& priors) {
  const std::string wanted(typed == "(Intercept)" ? "Intercept" : typed);
  std::vector<std::string> names;
  names.reserve(priors.size());
  for (const Prior& prior : priors) names.push_back(prior.parameter);
  if (const auto index = find_name(wanted, names)) return {Reach::parameter, *index};
  if (const auto index = find_name(wanted, design.terms)) return {Reach::term, *index};
  if (equal_ignoring_case(wanted, slopes_word)) return {Reach::slopes, 0};
  for (const std::string& term : design.terms) {
    if (std::ranges::find(names, term) == names.end()) names.push_back(term);
  }
  names.emplace_back(slopes_word);
  refuse("--prior names {}, which is not a term, or a parameter with a prior of its own.{}", in_quotes(typed),
         did_you_mean(typed, names));
}

/// Narrowest first.
std::vector<Target> targets_of(std::size_t parameter, const Design& design) {
  std::vector<Target> targets{{Reach::parameter, parameter}};
  if (parameter >= design.names.size()) return targets;
  if (const int term = design.term_of_column[parameter]; term >= 0)
    targets.insert(targets.end(), {Target(Reach::term, term), Target(Reach::slopes, 0)});
  targets.emplace_back(Reach::coefficients, 0);
  return targets;
}

void assign_prior(std::vector<Prior>& priors, std::size_t index, Prior chosen, bool is_coefficient) {
  chosen.parameter = priors[index].parameter;
  for (const auto& [kind, form, place] :
       {std::tuple(Prior::Kind::beta, "beta(a, b)", "zi"),
        std::tuple(Prior::Kind::lkj, "lkj(shape)", "correlations, as in cor_g=lkj(2)")}) {
    if (priors[index].kind == kind && chosen.kind != kind)
      refuse("The prior of {} must be {}, not {}.", in_quotes(chosen.parameter), form, chosen.text);
    if (priors[index].kind != kind && chosen.kind == kind)
      refuse("The prior {} is only for {}.", chosen.text, place);
  }
  if (is_coefficient && chosen.kind == Prior::Kind::gamma) {
    refuse(
        "The prior {} is only for a positive parameter, as in sigma={}, and {} may be negative. Give it a "
        "normal, student, cauchy or flat prior.",
        chosen.text, chosen.text, in_quotes(chosen.parameter));
  }
  // The likelihood levels off as these grow, at the normal and the Poisson.
  if (!is_coefficient && chosen.kind == Prior::Kind::flat &&
      (chosen.parameter == "nu" || chosen.parameter == "shape")) {
    refuse("A flat prior on {} leaves the posterior improper. Give it one such as gamma(2, 0.1).",
           in_quotes(chosen.parameter));
  }
  priors[index] = std::move(chosen);
}

void refuse_flat_collinear(const Design& design, const std::vector<Prior>& priors, const Pace& pace) {
  std::vector<std::size_t> flat;
  for (std::size_t index = 0; index < design.names.size(); ++index) {
    if (priors[index].kind == Prior::Kind::flat) flat.push_back(index);
  }
  if (const auto collinear = describe_collinear(design, flat, pace)) {
    throw InputError(*collinear +
                     ", so a flat prior leaves the posterior improper. Leave it out of the formula, or give "
                     "it a proper prior.");
  }
}

}  // namespace

std::vector<Prior> choose_priors(const Design& design, const Regression& regression, const Pace& pace) {
  std::vector<Prior> priors = default_priors(design, regression.family, pace.part(0, 0.5));
  std::map<Target, Prior> given;
  for (const std::string_view text : regression.priors) {
    // A name may hold an =, but a SPEC may not, unless it is a mistake such as normal(0, sd=1).
    const std::size_t equals =
        text.rfind('=', text.ends_with(')') ? text.rfind('(') : std::string_view::npos);
    const bool is_named = equals != std::string_view::npos;
    const Prior prior = parse_prior(is_named ? text.substr(equals + 1) : text);
    const std::string_view typed = trim(text.substr(0, equals));
    const Target target = is_named ? find_target(typed, design, priors) : Target(Reach::coefficients, 0);
    if (const Prior& first = given.try_emplace(target, prior).first->second; first.text != prior.text) {
      refuse("--prior gives {} both {} and {}. Keep one.", is_named ? in_quotes(typed) : "every coefficient",
             first.text, prior.text);
    }
  }
  for (std::size_t index = 0; index < priors.size(); ++index) {
    for (const Target& target : targets_of(index, design)) {
      const auto chosen = given.find(target);
      if (chosen == given.end()) continue;
      assign_prior(priors, index, chosen->second, index < design.names.size());
      break;
    }
  }
  refuse_flat_collinear(design, priors, pace.part(0.5, 1));
  return priors;
}

}  // namespace mc::detail
