// Whether a model's predictions are as uncertain as they should be.
#pragma once

#include <string>
#include <vector>

namespace mc::detail::report {

struct Replicates {
  std::vector<double> data;
  std::size_t draws = 0;
  std::vector<double> values;     ///< row after row
  std::vector<double> censoring;  ///< as in Design

  std::vector<double> under(std::size_t draw) const {
    std::vector<double> own(data.size());
    for (std::size_t row = 0; row < own.size(); ++row) own[row] = values[row * draws + draw];
    return own;
  }
};

// With `log_likelihoods`, which lie as the replicates do, each row is judged by the posterior of the others.
std::string calibration_figure(const Replicates& all, const std::vector<double>& log_likelihoods);
/// `chances` are of each row's success, or of each of its categories.
std::string reliability_figure(const Replicates& all, const std::vector<double>& chances,
                               const std::vector<double>& log_likelihoods);

}  // namespace mc::detail::report
