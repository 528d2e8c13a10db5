// Which regressions have conjugate conditionals, and their blocks.
#include "frontends/regression/gibbs.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/messages.hpp"
#include "frontends/formula/families.hpp"

namespace mc::detail {
namespace {

/// Each has a latent response in every sweep of every chain.
constexpr double most_trials = 1e7;

[[noreturn]] void refuse_gibbs(const std::string& reason) {
  refuse("--move gibbs does not suit this model: {}. Leave --move out, or use tailored or slice.", reason);
}

}  // namespace

std::vector<double> plan_gibbs(const Design& design, Family family, const std::vector<Prior>& priors,
                               Description& description, const Pace& pace) {
  if (!entry_of(family).is_conjugate) {
    refuse_gibbs(fmt::format(
        "it is for the families probit and gaussian, and a {} regression has no conjugate conditionals",
        name(family)));
  }
  if (!design.groupings.empty()) refuse_gibbs("it has no conditionals for a term (1 | group)");
  const std::size_t size = design.names.size();
  if (size == 0) refuse_gibbs("it has no coefficients");
  std::vector<double> precisions;
  for (std::size_t column = 0; column < size; ++column) {
    const Prior& prior = priors[column];
    if (prior.kind != Prior::Kind::normal && prior.kind != Prior::Kind::flat) {
      refuse_gibbs(fmt::format("each coefficient needs a normal or flat prior, and {} has {}",
                               prior.parameter, prior.text));
    }
    precisions.push_back(prior.kind == Prior::Kind::flat ? 0 : 1 / (prior.scale * prior.scale));
  }

  std::vector<double> trials(design.rows);
  for (std::size_t row = 0; row < design.rows; ++row) trials[row] = design.trials(row);
  const double total = std::accumulate(trials.begin(), trials.end(), 0.0);
  if (entry_of(family).response == FamilyEntry::binomial && total > most_trials) {
    refuse_gibbs(fmt::format("it draws a latent response for each of {:.0f} trials, and takes {:.0f} at most",
                             total, most_trials));
  }
  std::vector<double> cross_products(size * size);
  for (std::size_t i = 0; i < size; ++i) {
    std::vector<double> weighted = design.whole_column(i);
    std::transform(weighted.begin(), weighted.end(), trials.begin(), weighted.begin(), std::multiplies<>());
    const double sum = std::accumulate(weighted.begin(), weighted.end(), 0.0);
    for (std::size_t j = 0; j <= i; ++j) {
      cross_products[i * size + j] = cross_products[j * size + i] = design.columns[j].dot(weighted, sum);
      pace(i, size, design.columns[j].values().size());
    }
  }
  const bool has_sigma = entry_of(family).parameter_count() > 0;
  std::vector<double> basis = conjugate_basis(cross_products, precisions,
                                              has_sigma ? std::exp(-2 * description.start_center[size]) : 1);
  if (basis.empty())
    refuse_gibbs("the predictors are collinear, and the prior is too weak to make up for it");

  description.parts.push_back({.name = "gibbs(coefficients)",
                               .role = PartPlan::Role::draw,
                               .coordinates = std::vector<int>(size),
                               .has_density = true});
  std::iota(description.parts.back().coordinates.begin(), description.parts.back().coordinates.end(), 0);
  if (has_sigma) {
    description.parts.push_back({.name = "gibbs(sigma)",
                                 .role = PartPlan::Role::draw,
                                 .coordinates = {static_cast<int>(size)},
                                 .has_density = true,
                                 .may_reject = true});
  }
  return basis;
}

}  // namespace mc::detail
