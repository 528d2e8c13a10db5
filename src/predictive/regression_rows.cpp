// One row at a time, so that each loop runs over the draws.
#include "predictive/regression_rows.hpp"

#include <algorithm>

#include <manychain/kernels/math/dense.hpp>
#include <manychain/kernels/random/random.hpp>

namespace mc::detail {
namespace {

void add_times(std::span<double> to, double factor, std::span<const double> values) {
  for (std::size_t k = 0; k < to.size() && factor != 0; ++k) to[k] += factor * values[k];
}

/// FNV-1a, so that a new group has the same effects whatever other rows there are.
std::uint64_t hash_of_text(std::string_view text) {
  std::uint64_t hash = 0xCBF29CE484222325;
  for (const char letter : text) hash = (hash ^ static_cast<unsigned char>(letter)) * 0x100000001B3;
  return hash;
}

double effect_factor(const Grouping& grouping, std::size_t effect, std::size_t row) {
  return grouping.has_intercept && effect == 0
             ? 1
             : grouping.columns[effect - (grouping.has_intercept ? 1 : 0)][row];
}

}  // namespace

RegressionRows::RegressionRows(Design rows, Family of_family, const ChosenDraws& draws, std::uint64_t seed)
    : design(std::move(rows)),
      family(entry_of(of_family)),
      variables_(design, of_family),
      draws_(draws.size()),
      seed_(seed ^ 0x589965CC75374CC3) {
  values_.reserve(variables_.names.size() * draws_);
  for (const std::size_t place : places_among(*draws.all, variables_.names)) {
    for (std::size_t draw = 0; draw < draws_; ++draw) values_.push_back(draws.at(place, draw));
  }
}

void RegressionRows::add_new_group(const Grouping& grouping, const Variables::Block& block, std::size_t row,
                                   std::span<double> eta) const {
  const std::size_t order = grouping.effects();
  const std::uint64_t key = seed_ ^ hash_of_text(grouping.levels[grouping.level_of_row[row]]);
  std::vector<double> factor(order * order);
  std::vector<double> normals(order);
  for (std::size_t draw = 0; draw < draws_; ++draw) {
    for (std::size_t i = 0, next = block.correlations; i < order; ++i) {
      for (std::size_t j = 0; j <= i; ++j)
        factor[i * order + j] = j == i ? 1 : grouping.is_correlated ? of(next++)[draw] : 0;
    }
    dense::cholesky(factor.data(), static_cast<int>(order));
    Random random(Stream<double>(key, static_cast<std::int64_t>(block.sds), static_cast<std::int64_t>(draw)));
    for (std::size_t i = 0; i < order; ++i) {
      normals[i] = random.normal();
      // Rounding may leave a correlation of 1 a little above it.
      for (std::size_t j = 0; j <= i && !std::isnan(factor[i * order + j]); ++j)
        eta[draw] +=
            effect_factor(grouping, i, row) * of(block.sds + i)[draw] * factor[i * order + j] * normals[j];
    }
  }
}

void RegressionRows::predict_linearly(const Variables::Predictor& predictor, std::size_t row,
                                      std::span<double> eta) const {
  std::ranges::fill(eta, design.offset[row]);
  if (design.has_intercept && family.response != FamilyEntry::ordered)
    add_times(eta, 1, of(predictor.intercept));
  for (std::size_t k = design.first_slope(); k < design.columns.size(); ++k) {
    double value = 0;
    design.columns[k].read(row, {&value, 1});
    add_times(eta, value, of(predictor.slopes + k - design.first_slope()));
  }
  for (std::size_t index = 0; index < design.smooths.size(); ++index) {
    const std::vector<std::vector<double>>& columns = design.smooths[index].columns;
    for (std::size_t k = 0; k < columns.size(); ++k)
      add_times(eta, columns[k][row], of(predictor.smooths[index].effects + k));
  }
  for (std::size_t index = 0; has_groups && index < design.groupings.size(); ++index) {
    const Grouping& grouping = design.groupings[index];
    const Variables::Block& block = predictor.groupings[index];
    const auto group = static_cast<std::size_t>(grouping.level_of_row[row]);
    if (group >= grouping.fitted_levels) add_new_group(grouping, block, row, eta);
    for (std::size_t k = 0; group < grouping.fitted_levels && k < grouping.effects(); ++k)
      add_times(eta, effect_factor(grouping, k, row), of(block.effects + k * grouping.fitted_levels + group));
  }
}

RowSource RegressionRows::source(Want want) const {
  const std::size_t per_row = want == Want::expected ? expected_per_row() : 1;
  const std::size_t predictors = variables_.predictors.size();
  const std::size_t own_count =
      family.has_categories() ? design.categories.size() - 1 : family.parameter_count();
  const auto read = [=, this, etas = std::vector<double>(predictors * draws_),
                     own = std::vector<double>(own_count)](std::size_t index,
                                                           std::span<double> values) mutable {
    const std::size_t row = index / per_row;
    for (std::size_t k = 0; k < predictors; ++k)
      predict_linearly(variables_.predictors[k], row, std::span(etas).subspan(k * draws_, draws_));
    const std::size_t first_own =
        family.response == FamilyEntry::ordered ? variables_.predictors.front().intercept : variables_.own;
    const double* const owns =
        family.response == FamilyEntry::category ? etas.data() : values_.data() + first_own * draws_;
    Observation seen{want == Want::expected ? static_cast<double>(index % per_row) : design.response[row],
                     design.trials(row), 0, own};
    const double side = design.censoring.empty() ? 0 : design.censoring[row];
    const double weight = design.weights.empty() ? 1 : design.weights[row];
    for (std::size_t draw = 0; draw < draws_; ++draw) {
      seen.eta = etas[draw];
      for (std::size_t k = 0; k < own_count; ++k) own[k] = owns[k * draws_ + draw];
      if (want == Want::log_likelihood) {
        values[draw] =
            math::weighted(weight, side == 0 ? family.log_density(seen) : family.log_tail(seen, side > 0));
      } else if (want == Want::expected) {
        values[draw] = family.has_categories() ? std::exp(family.log_density(seen)) : family.mean(seen);
      } else {
        Random random(Stream<double>(seed_, static_cast<std::int64_t>(design.table_rows[row]),
                                     static_cast<std::int64_t>(draw)));
        values[draw] = family.draw(seen, random) + (family.has_categories() ? 1 : 0);
      }
    }
  };
  return {design.rows * per_row, draws_, [read] { return RowSource::Reader(read); }};
}

}  // namespace mc::detail
