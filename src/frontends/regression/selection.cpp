// From a regression's description to a SelectionTarget and its sampler's parts.
#include "frontends/regression/selection.hpp"

#include <fmt/format.h>

#include <cmath>
#include <cstring>
#include <numeric>

#include <manychain/detail/storage.hpp>
#include <manychain/kernels/regression/selection.hpp>

#include "base/messages.hpp"
#include "device/device.hpp"
#include "files/model_table.hpp"

namespace mc::detail {
namespace {

/// Each jump of each chain factorises a matrix of this order.
constexpr std::size_t most_selected_columns = 200;

void require_selectable(const Selection& selection, const Description& description) {
  const auto refuse = [](const std::string& reason) { mc::refuse("--move reversible-jump {}.", reason); };
  if (!(selection.inclusion > 0 && selection.inclusion < 1))
    mc::refuse("--inclusion must lie between 0 and 1, such as 0.2, not {}.", selection.inclusion);
  if (selection.design.terms.empty())
    refuse("selects among the formula's terms, and this has none. Add some");
  if (selection.design.names.size() > most_selected_columns) {
    refuse(fmt::format(
        "takes up to {} coefficients, and the formula has {}. Drop terms, or write a factor as (1 | group)",
        most_selected_columns, selection.design.names.size()));
  }
  for (const Prior& prior : selection.priors) {
    if (prior.kind != Prior::Kind::flat) continue;
    refuse(
        fmt::format("needs proper priors, and that of {} is flat: the models' probabilities are not defined "
                    "under an improper one. Use one such as normal(0, 2.5)",
                    prior.parameter));
  }
  for (const std::string& name : description.variables) {
    if (name.starts_with(inclusion_lead))
      refuse(fmt::format("reports included[TERM], and the formula has its own {}. Rename that column", name));
  }
}

std::vector<int> run_of(int first, int end) {
  std::vector<int> numbers(end - first);
  std::iota(numbers.begin(), numbers.end(), first);
  return numbers;
}

/// In the order of SelectionSampler::PartIndex.
std::vector<PartPlan> selection_parts(const SelectionTarget& target,
                                      const std::vector<std::string>& variables) {
  const int columns = target.regression.columns;
  const int first = target.indicator_index(0);
  std::vector<PartPlan> parts{{.name = "jump(each term)",
                               .role = PartPlan::Role::jump,
                               .move = Move::reversible_jump,
                               .coordinates = run_of(first, first + target.terms),
                               .indicators = {variables.begin() + first, variables.end()},
                               .is_tempered_too = true},
                              // They are whitened already.
                              {.name = "hmc(coefficients)",
                               .move = Move::hmc,
                               .covariance = std::vector<double>(columns, 1),
                               .coordinates = run_of(0, columns)}};
  if (first == columns) return parts;
  const auto scales = std::span(variables).subspan(columns, target.regression.group_index(0) - columns);
  parts.push_back({.name = fmt::format("hmc({}{})", fmt::join(scales, ", "),
                                       target.regression.groups > 0 ? ", groups" : ""),
                   .move = Move::hmc,
                   .coordinates = run_of(columns, first)});
  return parts;
}

}  // namespace

void select_terms(const Selection& selection, Storage& storage, Description& description) {
  require_selectable(selection, description);
  const Design& design = selection.design;
  const std::unique_ptr<Device> host = open_cpu(1);
  Storage on_host(*host);
  const RegressionTarget largest = selection.lay_out(on_host);
  const Quadratic quadratic = fit_quadratic(largest, description);
  std::vector<double> constants;
  for (int column = 0; column < largest.columns; ++column) {
    const double* prior = largest.priors.in_double + column * prior_size;
    constants.push_back(std::log(prior[2]) - math::log_root_two_pi - log_prior(prior, 0.0, false).value);
    if (design.term_of_column[column] >= 0) description.scalars[column] = {};
  }

  SelectionTarget target{.regression = {},
                         .terms = static_cast<int>(design.terms.size()),
                         .term_of_column = storage.add(design.term_of_column),
                         .log_in = std::log(selection.inclusion),
                         .log_out = std::log1p(-selection.inclusion),
                         .absent_constants = storage.add(constants),
                         .quadratic = storage.add(quadratic.entries),
                         // With groups, what the data say of a coefficient depends on their sd too.
                         .scales_with_sigma = largest.dispersion_power == 2 && largest.groups == 0,
                         .log_sigma = quadratic.log_sigma};
  for (std::vector<std::byte>* bytes : {&description.prior_target, &description.target}) {
    if (bytes->empty()) continue;
    std::memcpy(&target.regression, bytes->data(), sizeof target.regression);
    *bytes = target_bytes(target);
  }
  description.shape = target.shape();
  description.shape.block_lanes = SelectionSampler::scratch(largest.columns);

  description.levels.resize(target.indicator_index(0));
  for (const std::string& term : design.terms) {
    description.variables.push_back(fmt::format("{}{}]", inclusion_lead, term));
    description.levels.push_back({0, 2});
    description.start_center.push_back(0);
    description.start_scale.push_back(1);
  }
  description.parts = selection_parts(target, description.variables);
  description.model.emplace_back(
      selection_key, fmt::format("each is in with the prior probability {}", selection.inclusion));
}

}  // namespace mc::detail
