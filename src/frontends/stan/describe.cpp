// The parameters and their edges, the starts, the generated quantities, and why a point has no density.
#include "frontends/stan/describe.hpp"

#include "base/messages.hpp"
#include "data/shapes.hpp"
#include "frontends/stan/evaluator/runner.hpp"
#include "frontends/stan/pointwise.hpp"
#include "model/edges.hpp"
#include "options/table.hpp"

namespace mc::detail::stan {
namespace {

bool is_of_data(const Expression& expression, const Globals& globals) {
  const auto found = expression.kind == Expression::variable ? globals.find(expression.name) : globals.end();
  return (found == globals.end() || found->second.contents) &&
         std::ranges::all_of(expression.operands,
                             [&](const Expression& own) { return is_of_data(own, globals); });
}

/// NaN for one that differs from element to element, or moves with a parameter.
double value_of_bound(const BoundProgram& program, const Expression& bound, double absent) {
  return !bound                                                         ? absent
         : bound.type.is_scalar() && is_of_data(bound, program.globals) ? program.numbers({&bound}).front()
                                                                        : math::not_a_number;
}

void add_parameter(const BoundProgram& program, const Declaration& declared, int first_variable,
                   Description& description) {
  const Global& global = program.globals.at(declared.name);
  const std::string_view transform = declared.word->transform;
  const int first = description.parameters.empty()
                        ? 0
                        : description.parameters.back().first + description.parameters.back().count;
  const int count = Global{free_sizes(declared, global.sizes), {}}.count();
  const double lower = value_of_bound(program, declared.lower, -math::infinity);
  const double upper = value_of_bound(program, declared.upper, math::infinity);
  const bool is_bounded = !std::isinf(lower) || !std::isinf(upper);
  description.parameters.push_back({declared.name, first, count, is_bounded || !transform.empty()});

  const auto size_of = [](double bound) { return std::isnan(bound) ? 1 : bound; };
  const bool is_two_sided = !std::isinf(lower) && !std::isinf(upper);
  const Ends ends = is_two_sided ? Ends{size_of(lower), size_of(upper), size_of(upper - lower)}
                                 : Ends{is_bounded ? size_of(std::isinf(lower) ? upper : lower) : 0};
  const bool has_edges = is_bounded || transform == "simplex" || transform.starts_with("stochastic") ||
                         transform.find("corr") != std::string_view::npos || transform == "positive_ordered";
  const bool is_one_to_one = transform.empty() && !declared.offset && !declared.multiplier &&
                             !std::isnan(lower) && !std::isnan(upper) && declared.type.base != Base::matrix;
  for (int k = 0; k < count; ++k) {
    if (has_edges) add_edges(description.edges, first + k, ends, declared.name.c_str());
    if (is_one_to_one) description.scalars[first_variable + k] = {first + k, lower, upper};
  }
}

std::string located(const Text& text) { return fmt::format("at {}, {}", text.place.text(), text.words); }

GeneratedQuantities generated_by(const BoundProgram& program, bool has_transformed) {
  if (program.generated.empty()) return {};
  const auto code = std::make_shared<Code>(
      simplified(for_runner(lower_generated(*program.tree, program.globals, has_transformed)), true));
  const auto new_generator = [code] {
    return [runner = std::make_shared<Runner>(*code)](std::span<const double> variables, Random& random,
                                                      std::span<double> quantities) {
      if (const auto stopped = runner->run(variables, &random)) return located(*stopped);
      std::ranges::copy(runner->output(), quantities.begin());
      return std::string();
    };
  };
  return {program.generated, new_generator};
}

void report_only_some(const BoundProgram& program, Description& description) {
  std::vector<Description::Scalar> scalars;
  description.variables.clear();
  for (const std::string& name : program.reported) {
    const std::size_t before = description.variables.size();
    add_element_names(description.variables, name, program.globals.at(name).sizes);
    const auto first =
        description.scalars.begin() +
        (std::ranges::find(program.variables, description.variables[before]) - program.variables.begin());
    scalars.insert(scalars.end(), first, first + program.globals.at(name).count());
  }
  description.scalars = std::move(scalars);
  description.shape.variables = static_cast<int>(description.variables.size());
  description.unbounded_variables = 0;
}

}  // namespace

Description describe_parameters(const BoundProgram& program) {
  Description description;
  description.variables = program.variables;
  description.variables.resize(program.parameters);
  description.is_derived.resize(program.parameters);
  description.generated = generated_by(program, false);
  description.new_pointwise = [&program] { return pointwise_of(program); };
  description.notices = program.notices;
  return description;
}

Description describe(const BoundProgram& program, const Compiled& compiled, const Options& options) {
  if (compiled.doubt && (gives_evidence(options) || options.prior_only)) {
    fail_at(
        compiled.doubt->place,
        R"({} needs to know the prior from the likelihood, and this term {}. Put it in profile("prior") {{ ... }} or profile("likelihood") {{ ... }}, with all its constants.)",
        options.prior_only ? "--prior-only" : "the evidence", compiled.doubt->words);
  }
  Description description;
  description.shape = {program.dimension, static_cast<int>(program.variables.size())};
  description.variables = program.variables;
  description.generated = generated_by(program, true);
  description.new_pointwise = [&program] { return pointwise_of(program); };
  description.cost = {compiled.routines.gradient.steps / 2};
  description.takes_offset = true;
  // Far out in a prior, a solver's loop may take a thousand times its usual turns. That is too dear for a
  // plot.
  if (const Code& code = compiled.density; code.holds(code.top, Op::room))
    description.draw_prior = [](std::uint64_t /*seed*/) { return Draws(); };
  description.scalars.resize(program.variables.size());
  int variable = 0;
  for (const Statement& statement : (*program.tree)[Section::parameters]) {
    if (!statement.declared) continue;
    add_parameter(program, *statement.declared, variable, description);
    variable += program.globals.at(statement.declared->name).count();
  }
  description.unbounded_variables = program.variables.size() - variable;
  if (!program.reported.empty()) report_only_some(program, description);
  description.notices = program.notices;
  for (const std::string& line : compiled.printed)
    add_to(description.notices, "At one trial point, the program prints: {}", line);
  for (const Data& start : options.starts) {
    description.starts.push_back(program.unconstrained(start));
    description.notices.insert(description.notices.end(), start.notices().begin(), start.notices().end());
  }
  description.explain = [&compiled](std::span<const double> point) {
    Runner runner(compiled.checked);
    const auto stopped = runner.run(point);
    return runner.first_bad_term ? located(*runner.first_bad_term) : stopped ? located(*stopped) : "";
  };
  return description;
}

}  // namespace mc::detail::stan
