// The distributions that a prior may be, and the values that their arguments may take.
#include "frontends/formula/priors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/messages.hpp"
#include "base/words.hpp"
#include "data/nearest.hpp"
#include "data/numbers.hpp"

namespace mc::detail {
namespace {

struct PriorForm {
  std::string_view name;
  Prior::Kind kind;
  std::vector<std::string_view> arguments;

  std::string usage() const {
    return arguments.empty() ? std::string(name) : fmt::format("{}({})", name, fmt::join(arguments, ", "));
  }
};

[[noreturn]] void refuse_prior(std::string_view spec, std::string_view advice) {
  refuse("Cannot use the prior {}. {}", in_quotes(spec), advice);
}

PriorForm find_form(std::string_view spec) {
  const std::array<PriorForm, 8> forms{{{"flat", Prior::Kind::flat, {}},
                                        {"normal", Prior::Kind::normal, {"mean", "sd"}},
                                        {"student", Prior::Kind::student, {"df", "location", "scale"}},
                                        {"cauchy", Prior::Kind::student, {"location", "scale"}},
                                        {"exponential", Prior::Kind::gamma, {"rate"}},
                                        {"gamma", Prior::Kind::gamma, {"shape", "rate"}},
                                        {"beta", Prior::Kind::beta, {"a", "b"}},
                                        {"lkj", Prior::Kind::lkj, {"shape"}}}};
  const std::string_view word = trim(spec.substr(0, spec.find('(')));
  std::vector<std::string> usages;
  for (const PriorForm& form : forms) {
    if (equal_ignoring_case(word == "student_t" ? "student" : word, form.name)) return form;
    usages.push_back(form.usage());
  }
  for (const PriorForm& form : forms) {
    if (word.size() < 2 * form.name.size() && edit_distance(word, form.name) <= 2)
      refuse_prior(spec, fmt::format("Did you mean {}?", form.usage()));
  }
  refuse_prior(spec, fmt::format("A prior is one of {}; put NAME= before it for one parameter.",
                                 fmt::join(usages, ", ")));
}

std::vector<double> parse_arguments(std::string_view spec, const PriorForm& form) {
  const std::string advice =
      fmt::format("Write it as {}{}.", form.usage(), form.arguments.empty() ? "" : ", with finite numbers");
  std::vector<double> values;
  const std::size_t open = spec.find('(');
  if (open != std::string_view::npos && !spec.ends_with(')')) refuse_prior(spec, advice);
  const std::string_view list =
      open == std::string_view::npos ? "" : trim(spec.substr(open + 1, spec.size() - open - 2));
  for (std::size_t start = 0; !list.empty() && start <= list.size();) {
    const std::size_t end = std::min(list.find(',', start), list.size());
    const double value = parse_number(trim(list.substr(start, end - start))).value_or(HUGE_VAL);
    if (!std::isfinite(value)) refuse_prior(spec, advice);
    values.push_back(value);
    start = end + 1;
  }
  if (values.size() != form.arguments.size()) refuse_prior(spec, advice);
  return values;
}

}  // namespace

Prior parse_prior(std::string_view spec) {
  spec = trim(spec);
  const PriorForm form = find_form(spec);
  const std::vector<double> values = parse_arguments(spec, form);
  Prior prior;
  prior.kind = form.kind;
  prior.text =
      values.empty() ? std::string(form.name) : fmt::format("{}({})", form.name, fmt::join(values, ", "));
  for (std::size_t index = 0; index < values.size(); ++index) {
    const std::string_view argument = form.arguments[index];
    const double value = values[index];
    if (argument == "mean" || argument == "location") {
      prior.location = value;
    } else if (value <= 0 || !std::isfinite(1 / value)) {
      refuse_prior(spec, fmt::format("In {}, the {} must be positive.", form.usage(), argument));
    } else if (argument == "df" || argument == "shape" || argument == "a") {
      prior.shape = value;
    } else {
      prior.scale = argument == "rate" ? 1 / value : value;
    }
  }
  return prior;
}

}  // namespace mc::detail
