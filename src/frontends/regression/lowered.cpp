// The Stan program's own description is given the regression's names, starts and texts.
#include "frontends/regression/lowered.hpp"

#include <fmt/format.h>

#include "frontends/formula/families.hpp"
#include "frontends/formula/formula.hpp"
#include "frontends/formula/stan_text.hpp"
#include "frontends/regression/describe.hpp"
#include "frontends/stan/stan_program.hpp"

namespace mc {

std::string detail::why_lowered(const Table& table, const Regression& regression, const Options& options) {
  Coder coder;
  const Formula formula = parse_formula(regression.formula, table, coder, true);
  if (!entry_of(regression.family).rows) return fmt::format("the {} family", name(regression.family));
  if (formula.weights) return "weights";
  if (formula.censoring) return "censoring";
  if (!formula.smooths.empty()) return "s()";
  if (std::ranges::any_of(formula.groupings, [](const GroupTerm& each) { return !each.terms.empty(); }))
    return "slopes that vary by group";
  return options.prior_only ? "--prior-only" : "";
}

detail::Program detail::lowered_program(const Table& table, const Design& design,
                                        const Regression& regression, const std::vector<Prior>& priors,
                                        const Options& options) {
  StanRegression stan = stan_regression(design, regression, priors, !options.prior_only);
  const Description own = describe_design(table, design, regression, priors, options);
  Program program =
      stan_program({{"the regression's Stan program", std::move(stan.text)}, std::move(stan.reported)},
                   std::move(stan.data), options);
  program.describe = [own, center = std::move(stan.start_center), scale = std::move(stan.start_scale),
                      describe = std::move(program.describe)](Storage& storage) {
    Description description = describe(storage);
    description.variables = own.variables;
    std::erase_if(description.model, [](const auto& entry) { return entry.first != "code"; });
    description.model.insert(description.model.begin(), own.model.begin(), own.model.end());
    description.priors = own.priors;
    description.notices = own.notices;
    description.keep_inputs = own.keep_inputs;
    description.draw_prior = own.draw_prior;
    description.new_pointwise = {};
    description.expects_one_mode = description.has_normalised_prior = true;
    description.start_center = center;
    description.start_scale = scale;
    return description;
  };
  return program;
}

StanCode stan_code(const Table& table, const Regression& regression) {
  const detail::Design design = detail::build_design(table, regression);
  const detail::StanRegression stan =
      stan_regression(design, regression, choose_priors(design, regression), true);
  std::vector<std::string> entries;
  for (const std::string& name : stan.data.names()) {
    const Data::Entry& entry = stan.data.at(name);
    std::vector<std::string> rows;
    const std::size_t width = entry.shape.empty() ? 1 : entry.shape.back();
    for (std::size_t first = 0; first < entry.values.size(); first += width) {
      const std::string row = fmt::to_string(fmt::join(std::span(entry.values).subspan(first, width), ", "));
      rows.push_back(entry.shape.empty() ? row : "[" + row + "]");
    }
    entries.push_back(
        fmt::format(R"(  "{}": {})", name,
                    entry.shape.size() < 2 ? rows.front() : fmt::format("[{}]", fmt::join(rows, ",\n    "))));
  }
  return {stan.text, fmt::format("{{\n{}\n}}\n", fmt::join(entries, ",\n"))};
}

}  // namespace mc
