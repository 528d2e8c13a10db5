// The code shows each density that it computes, however deep in a function. Which of them make up a term is
// then seen from their values, so that vectorised statements, _glm forms and reduce_sum need no rule each.
#include "frontends/stan/pointwise.hpp"

#include <cmath>

#include "base/source_error.hpp"
#include "frontends/stan/evaluator/runner.hpp"

namespace mc::detail::stan {
namespace {

bool is_near(double value, double other, double size) {
  return std::abs(value - other) <= 1e-9 * (1 + std::abs(size));
}

/// By how deep they lie in other densities.
using Densities = std::vector<std::vector<double>>;

void add_rows(double term, const Densities& since_last, std::vector<double>& rows) {
  for (const std::vector<double>& own : since_last) {
    double sum = 0;
    double size = 0;
    for (const double value : own) {
      sum += value;
      size += std::abs(value);
    }
    if (own.size() > 1 && is_near(sum, term, size))
      return void(rows.insert(rows.end(), own.begin(), own.end()));
  }
  rows.push_back(term);
}

}  // namespace

Pointwise pointwise_of(const BoundProgram& program) {
  const SortedTerms sorted = sort_terms(lower_model(*program.tree, program.globals, Addends::shown));
  if (sorted.doubt) {
    fail_at(
        sorted.doubt->place,
        R"(the rows of the likelihood are not known, since this term {}. Put it in profile("prior") {{ ... }} or profile("likelihood") {{ ... }}, or give the rows as log_lik.)",
        sorted.doubt->words);
  }
  return [runner = std::make_shared<Runner>(for_runner(sorted.code)), densities = Densities()](
             std::span<const double> parameters, std::vector<double>& rows) mutable {
    rows.clear();
    runner->on_term = [&](int which, double value) {
      if (const int depth = which - static_cast<int>(Part::shown); depth >= 0) {
        densities.resize(std::max<std::size_t>(densities.size(), depth + 1));
        return densities[depth].push_back(value);
      }
      if (which == static_cast<int>(Part::likelihood)) add_rows(value, densities, rows);
      for (std::vector<double>& own : densities) own.clear();
    };
    for (std::vector<double>& own : densities) own.clear();
    if (const auto stopped = runner->run(parameters))
      fail_at(stopped->place, "at a stored draw, {}.", stopped->words);
  };
}

std::optional<int> find_addend(const BoundProgram& program, const std::vector<std::vector<double>>& draws,
                               const std::vector<double>& values) {
  constexpr int most_tries = 8;
  Runner showing(for_runner(sort_terms(lower_model(*program.tree, program.globals, Addends::shown)).code));
  std::vector<std::vector<double>> addends(draws.size());
  for (std::size_t draw = 0; draw < draws.size(); ++draw) {
    showing.on_term = [&](int /*which*/, double value) { addends[draw].push_back(value); };
    if (showing.run(draws[draw]) || addends[draw].size() != addends.front().size()) return std::nullopt;
  }
  const auto totals_without = [&](int omitted) {
    Runner runner(
        for_runner(sort_terms(lower_model(*program.tree, program.globals, Addends::plain, omitted)).code));
    std::vector<double> totals;
    totals.reserve(draws.size());
    for (const std::vector<double>& draw : draws)
      totals.push_back(runner.run(draw) ? math::not_a_number : runner.log_density);
    return totals;
  };
  const auto at_all = [&](const auto& holds) {
    for (std::size_t draw = 0; draw < draws.size(); ++draw) {
      if (!holds(draw)) return false;
    }
    return true;
  };
  const std::vector<double> whole = totals_without(-1);
  for (int place = 0, tries = 0; place < std::ssize(addends.front()) && tries < most_tries; ++place) {
    // A stored log_lik may have been rounded to single precision.
    const auto is_it = [&](double value, std::size_t draw) {
      return is_near(value, values[draw], 1e5 * (1 + std::abs(value)));
    };
    if (!at_all([&](std::size_t draw) { return is_it(addends[draw][place], draw); })) continue;
    ++tries;
    const std::vector<double> rest = totals_without(place);
    if (at_all([&](std::size_t draw) { return is_it(whole[draw] - rest[draw], draw); })) return place;
  }
  return std::nullopt;
}

}  // namespace mc::detail::stan
