// A regression's rows under its draws: their log likelihoods, expected values and predictive draws.
#pragma once

#include <memory>

#include "frontends/formula/design.hpp"
#include "frontends/formula/families.hpp"
#include "frontends/formula/names.hpp"
#include "predictive/row_source.hpp"

namespace mc::detail {

class RegressionRows {
 public:
  enum class Want { log_likelihood, expected, predicted };

  /// A row's random numbers depend only on the seed, its number in the table, and the draw.
  RegressionRows(Design rows, Family of_family, const ChosenDraws& draws, std::uint64_t seed);

  Design design;
  const FamilyEntry& family;
  bool has_groups = true;  ///< without them, each row is of an average group

  /// With categories, `expected` has a row for each one's probability, and `predicted` counts them from 1.
  /// The source refers to this object.
  RowSource source(Want want) const;
  std::size_t expected_per_row() const { return std::max<std::size_t>(design.categories.size(), 1); }

 private:
  std::span<const double> of(std::size_t variable) const {
    return std::span(values_).subspan(variable * draws_, draws_);
  }
  void predict_linearly(const Variables::Predictor& predictor, std::size_t row, std::span<double> eta) const;
  void add_new_group(const Grouping& grouping, const Variables::Block& block, std::size_t row,
                     std::span<double> eta) const;

  Variables variables_;
  std::size_t draws_;
  std::vector<double> values_;  ///< variable after variable
  std::uint64_t seed_;
};

}  // namespace mc::detail
