// y ~ x with an outlier, under normal priors and a known sd, so that all its predictions have closed forms.
#pragma once

#include <cmath>
#include <numbers>
#include <vector>

#include <manychain/manychain.hpp>

#include "support/scratch_folder.hpp"

namespace mc::test {

struct Line {
  std::vector<double> x{-1.5, -1.1, -0.8, -0.4, -0.1, 0.2, 0.5, 0.9, 1.2, 1.6};
  std::vector<double> y{-1.9, 0.3, -0.2, 1.4, 0.1, 1.0, 2.6, 1.1, 2.9, 2.2};

  void add_outlier() {
    x.push_back(9);
    y.push_back(4);
  }

  /// The mean and the variance of the line at a point, from all rows but one.
  std::pair<double, double> at(double point, std::size_t left_out = -1) const {
    double count = 0.25, sum = 0, squares = 0.25, total = 0, products = 0;
    for (std::size_t row = 0; row < x.size(); ++row) {
      if (row == left_out) continue;
      count += 1;
      sum += x[row];
      squares += x[row] * x[row];
      total += y[row];
      products += x[row] * y[row];
    }
    const double determinant = count * squares - sum * sum;
    return {(squares * total - sum * products + point * (count * products - sum * total)) / determinant,
            (squares - 2 * sum * point + count * point * point) / determinant};
  }
  double without(std::size_t row) const {
    const auto [mean, variance] = at(x[row], row);
    return -0.5 *
           (std::pow(y[row] - mean, 2) / (1 + variance) + std::log(2 * std::numbers::pi * (1 + variance)));
  }

  Table table() const { return Table().add("x", x).add("y", y); }
  Data data() const { return Data().set("N", static_cast<double>(x.size())).set("x", x).set("y", y); }

  static inline const Options on_cpu{.seed = 1, .backend = Backend::cpu};
  Fit regression() const {
    return fit(table(), {"y ~ x", Family::gaussian, {"normal(0, 2)", "sigma=gamma(1e6, 1e6)"}}, on_cpu);
  }
  /// `likelihood` ends the model block, and `more` follows it.
  Fit in_stan(const std::string& likelihood, const std::string& more = "",
              const std::string& functions = "") const {
    const std::string program = "functions {" + functions +
                                "} data { int N; vector[N] x, y; } parameters { real a, b; } transformed "
                                "parameters { vector[N] mu = a + b * x; }"
                                "model { a ~ normal(0, 2); b ~ normal(0, 2);" +
                                likelihood + "}" + more;
    return sample_stan(ScratchFolder().write("line.stan", program), data(), on_cpu);
  }
};

}  // namespace mc::test
