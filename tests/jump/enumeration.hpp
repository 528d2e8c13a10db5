// A Gaussian regression with correlated predictors, and its exact posterior over all subsets of terms. The
// priors are normal(0, 1) and, for sigma, exponential(1).
#pragma once

#include <numeric>
#include <random>

#include <manychain/regression.hpp>

#include "jump/support.hpp"

namespace mc::test {

class Enumeration {
 public:
  Table table;
  Probabilities probabilities;
  std::vector<std::pair<std::string, double>> means;

  /// With `has_factor`, the last term is a factor of three levels.
  Enumeration(int terms, int rows, bool has_factor) {
    simulate(terms, rows, has_factor);
    const std::size_t size = columns_.size();
    for (std::size_t i = 0; i <= size; ++i) {
      for (std::size_t j = 0; j <= size; ++j) {
        const std::vector<double>& left = i < size ? columns_[i].values : y_;
        products_[i][j] =
            std::inner_product(left.begin(), left.end(), (j < size ? columns_[j].values : y_).begin(), 0.0);
      }
    }
    std::vector<double> included(terms);
    double total = 0;
    for (int model = 0; model < 1 << terms; ++model) {
      const double weight = weigh(model);
      std::string label;
      for (int term = 0; term < terms; ++term) {
        if ((model >> term & 1) == 0) continue;
        label += (label.empty() ? "" : " + ") + name_of(term);
        included[term] += weight;
      }
      probabilities[label.empty() ? "1" : label] = weight;
      total += weight;
    }
    probabilities = normalised(probabilities);
    for (int term = 0; term < terms; ++term)
      means.emplace_back("included[" + name_of(term) + "]", included[term] / total);
    for (const Predictor& column : columns_) means.emplace_back(column.name, column.weighted_mean / total);
    means.emplace_back("sigma", weighted_sigma_ / total);
  }

  static Regression regression() {
    return {"y ~ .", Family::gaussian, {"normal(0, 1)", "sigma=exponential(1)"}};
  }

 private:
  static constexpr int most = 16;
  struct Predictor {
    std::string name;
    int term;
    std::vector<double> values{};
    double weighted_mean = 0;
  };

  static std::string name_of(int term) { return "x" + std::to_string(term + 1); }

  void simulate(int terms, int rows, bool has_factor) {
    std::mt19937 bits(1);
    std::normal_distribution<double> normal;
    columns_.push_back({"Intercept", -1, std::vector<double>(rows, 1)});
    for (int term = 0; term < terms - (has_factor ? 1 : 0); ++term) {
      Predictor column{name_of(term), term};
      for (const double before : columns_.back().values)
        column.values.push_back(0.8 * before + 0.6 * normal(bits));
      table.add(column.name, column.values);
      columns_.push_back(column);
    }
    if (has_factor) {
      std::vector<std::string> levels(rows);
      for (int row = 0; row < rows; ++row) levels[row] = std::string(1, static_cast<char>('a' + row % 3));
      table.add(name_of(terms - 1), levels);
      for (const char* level : {"b", "c"}) {
        columns_.push_back({name_of(terms - 1) + level, terms - 1});
        for (const std::string& each : levels) columns_.back().values.push_back(each == level ? 1 : 0);
      }
    }
    for (int row = 0; row < rows; ++row) {
      y_.push_back(normal(bits));
      for (std::size_t k = 0; k < columns_.size(); k += 4) y_.back() += 0.6 * columns_[k].values[row];
    }
    table.add("y", y_);
  }

  /// The evidence, up to a constant. The coefficients are integrated out, and log sigma by the trapezoid
  /// rule.
  double weigh(int model) {
    int chosen[most];
    int size = 0;
    for (int k = 0; k < std::ssize(columns_); ++k) {
      if (k == 0 || (model >> columns_[k].term & 1) != 0) chosen[size++] = k;
    }
    chosen[size] = static_cast<int>(columns_.size());
    double total = 0;
    for (int node = -12; node <= 14; ++node) {
      const double sigma = std::exp(0.08 * node);
      // Elimination on the precision, bordered by the response, leaves the residuals' squares in the corner.
      double matrix[most][most];
      for (int i = 0; i <= size; ++i) {
        for (int j = i; j <= size; ++j)
          matrix[i][j] = products_[chosen[i]][chosen[j]] / (sigma * sigma) + (i == j && i < size ? 1 : 0);
      }
      double determinant = 1;
      for (int k = 0; k < size; ++k) {
        determinant *= matrix[k][k];
        for (int i = k + 1; i <= size; ++i) {
          const double factor = matrix[k][i] / matrix[k][k];
          for (int j = i; j <= size; ++j) matrix[i][j] -= factor * matrix[k][j];
        }
      }
      const double weight = std::exp(-matrix[size][size] / 2 - sigma) / std::sqrt(determinant) *
                            std::pow(sigma, 1 - static_cast<double>(y_.size()));
      total += weight, weighted_sigma_ += weight * sigma;
      for (int k = size - 1; k >= 0; --k) {
        const double mean = matrix[k][size] / matrix[k][k];
        for (int i = 0; i < k; ++i) matrix[i][size] -= matrix[i][k] * mean;
        columns_[chosen[k]].weighted_mean += weight * mean;
      }
    }
    return total;
  }

  std::vector<Predictor> columns_;
  std::vector<double> y_;
  double products_[most][most] = {};
  double weighted_sigma_ = 0;
};

}  // namespace mc::test
