// The order of the variables on the page.
#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

#include "files/figures.hpp"
#include "report/html.hpp"
#include "report/sections.hpp"

namespace mc::detail::report {
namespace {

bool is_warned_of(const Estimate& row, const std::vector<std::string>& warnings) {
  const std::string word = row.variable + " ";
  return std::ranges::any_of(warnings, [&](const std::string& warning) {
    // The status keeps a variable called "a" from being found in every sentence.
    return warning.starts_with(word) || (has_trouble(row) && warning.find(" " + word) != std::string::npos);
  });
}

/// Larger is worse. The number is 1 at an ESS of 400 or an R-hat of 1.01, whichever is further off.
std::tuple<bool, bool, double> trouble_of(const Estimate& row, const Run& run) {
  if (row.sd == 0) return {false, false, 0};  // a constant is no fault of the sampler
  const double rhat = std::isnan(row.rhat_nested) ? row.rhat : row.rhat_nested;
  const double excess = std::fmax(400 / std::fmin(row.ess_mean, row.ess_sd), (rhat - 1) / 0.01);
  return {is_warned_of(row, run.warnings), has_trouble(row), std::isnan(excess) ? HUGE_VAL : excess};
}

/// A formula's have an sd of their own. A model's are not declared, so an array that would fill the page
/// counts as such.
std::vector<bool> find_group_effects(const Fit& fit) {
  const auto array_of = [](const Estimate& row) { return row.variable.substr(0, row.variable.find('[')); };
  std::map<std::string, std::size_t> sizes;
  for (const Estimate& row : fit.summary().rows) ++sizes[array_of(row)];
  const bool has_formula = std::ranges::count(fit.run().model, "formula", &Run::Texts::value_type::first) > 0;
  std::vector<bool> are_effects;
  for (const Estimate& row : fit.summary().rows) {
    const std::string array = array_of(row);
    are_effects.push_back(row.variable.ends_with(']') &&
                          (has_formula ? sizes.contains("sd_" + array) : sizes[array] > most_shown));
  }
  return are_effects;
}

}  // namespace

Order::Order(const Fit& fit) : shown(fit.summary().rows.size()) {
  const std::vector<Estimate>& rows = fit.summary().rows;
  for (const Estimate& row : rows) names.push_back(row.variable);
  names = escaped_apart(names);
  std::iota(shown.begin(), shown.end(), 0);
  if (fit.converged()) {
    const std::vector<bool> are_effects = find_group_effects(fit);
    std::stable_partition(shown.begin(), shown.end(), [&](std::size_t place) { return !are_effects[place]; });
    return;
  }
  std::vector<std::tuple<bool, bool, double>> troubles;
  troubles.reserve(rows.size());
  for (const Estimate& row : rows) troubles.push_back(trouble_of(row, fit.run()));
  std::ranges::stable_sort(shown, std::greater(), [&](std::size_t place) { return troubles[place]; });
}

}  // namespace mc::detail::report
