// What the data say of a regression's parameters with no priors: the likelihood's peak, and its width. With
// groupings it is the penalised quasi-likelihood's.
#pragma once

#include <cstddef>
#include <optional>
#include <vector>

#include <manychain/summary.hpp>

#include "frontends/regression/weighted_system.hpp"

namespace mc::detail {

/// Parameters are numbered as their priors are.
class DataAlone {
 public:
  /// It starts from the posterior's means, and keeps that of `nu`.
  DataAlone(const Design& design, Family family, const Summary& posterior, const Pace& pace);

  /// Whether it found the peak. Only then may the rest be asked.
  bool climb();
  /// None for `nu` and `shape`, nor for a scale that the data cannot show.
  std::optional<double> estimate(std::size_t parameter) const;
  /// How far a value is from the estimate, as a normal's z.
  double distance(std::size_t parameter, double value) const;
  /// The same for a gap in a weighted sum of the coefficients.
  double distance_along(std::vector<double> weights, double gap) const;

 private:
  /// sigma, or a grouping's sd.
  struct Scale {
    std::size_t parameter = 0;
    double value = 1;
    double degrees_of_freedom = 0;
    double reliability = 1;            ///< the share of the variance seen in its terms that is its own
    std::size_t first = 0, count = 0;  ///< its effects; none for sigma

    double distance(double other) const;
  };
  struct RowTerms {
    double derivative = 0, weight = 0;
  };

  RowTerms row_terms(std::size_t row, double predictor) const;
  std::vector<double> gradient_at(const std::vector<double>& effects);
  double step_effects();
  double step_scales();
  double residual_variance(const std::vector<double>& predictors) const;
  void step_overdispersion(const std::vector<double>& predictors);
  const Scale* scale_of(std::size_t parameter) const;

  const Design& design_;
  Family family_;
  WeightedSystem system_;
  std::vector<double> effects_;
  std::vector<Scale> groupings_;
  Scale sigma_;
  double nu_ = 0, overdispersion_ = 0;
};

}  // namespace mc::detail
