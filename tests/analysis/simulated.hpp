// A small regression of each family and each kind of term, simulated by the standard library alone.
#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <random>
#include <string>
#include <vector>

#include <manychain/regression.hpp>

#include "frontends/formula/design.hpp"

namespace mc::test {

/// One data set, and the parameters that it came from. Its last row is in a group of its own.
class Simulation {
 public:
  static constexpr int rows = 41, groups = 8;

  Simulation(std::uint64_t seed, bool wrong) : is_wrong(wrong), engine_(seed) {
    for (int row = 0; row < rows; ++row) {
      columns["x"].push_back(normal());
      columns["g"].push_back(row == rows - 1 ? groups : row % groups);
      columns["h"].push_back(row / groups % 2);
    }
  }

  bool is_wrong;  ///< the data are then from a likelihood that is not the regression's
  std::map<std::string, double> truth;
  std::map<std::string, std::vector<double>> columns;

  double normal(double mean = 0, double sd = 1) { return std::normal_distribution(mean, sd)(engine_); }
  double uniform() { return std::uniform_real_distribution()(engine_); }
  double gamma(double shape, double rate) { return std::gamma_distribution(shape, 1 / rate)(engine_); }
  double beta(double a, double b) {
    const double first = gamma(a, 1);
    return first / (first + gamma(b, 1));
  }
  double poisson(double mean) { return std::poisson_distribution(mean)(engine_); }
  double logistic() { return -std::log(1 / uniform() - 1); }
  std::vector<double> normals(std::size_t count, double sd) {
    std::vector<double> all(count);
    for (double& value : all) value = normal(0, sd);
    return all;
  }

  /// From the prior normal(0, 0.5), or for one that is positive from gamma(10, rate).
  double coefficient(const std::string& name) { return truth[name] = normal(0, 0.5); }
  double positive(const std::string& name, double rate) { return truth[name] = gamma(10, rate); }

  /// Draws `Intercept` and `x`, and then each row's y from its linear predictor.
  void respond(const std::function<double(double eta, int row)>& draw) {
    const double intercept = coefficient("Intercept");
    const double slope = coefficient("x");
    for (int row = 0; row < rows; ++row) columns["y"].push_back(draw(intercept + slope * x(row), row));
  }
  double x(int row) { return columns["x"][row]; }
  int group(int row) { return static_cast<int>(columns["g"][row]); }

  Table table(int first = 0, int end = rows - 1) const {
    Table made;
    for (const auto& [name, values] : columns)
      made.add(name, std::vector(values.begin() + first, values.begin() + end));
    return made;
  }

 private:
  std::mt19937_64 engine_;
};

struct Simulated {
  std::string name, formula;
  Family family;
  std::vector<std::string> priors;  ///< beside normal(0, 0.5) for every coefficient
  void (*simulate)(Simulation&);
  bool predicts = true;  ///< its last row's y is a draw of `predicted`

  Regression regression() const {
    Regression own{formula, family, priors};
    own.priors.emplace_back("normal(0, 0.5)");
    return own;
  }
};

inline void with_slopes(Simulation& s, bool is_correlated) {
  const double sigma = s.positive("sigma", 40);
  const double of_levels = s.positive("sd_g", 10);
  const double of_slopes = s.positive("sd_g_x", 10);
  const double correlation = is_correlated ? s.truth["cor_g_Intercept_x"] = 2 * s.beta(2, 2) - 1 : 0;
  const std::vector<double> first = s.normals(Simulation::groups + 1, 1);
  std::vector<double> slopes = s.normals(Simulation::groups + 1, std::sqrt(1 - correlation * correlation));
  for (std::size_t k = 0; k < slopes.size(); ++k)
    slopes[k] = of_slopes * (slopes[k] + correlation * first[k]);
  s.truth["g[2]"] = of_levels * first[2];
  s.truth["g_x[3]"] = slopes[3];
  s.respond([&](double eta, int row) {
    return s.normal(eta + of_levels * first[s.group(row)] + slopes[s.is_wrong ? 0 : s.group(row)] * s.x(row),
                    sigma);
  });
}

// clang-format off
inline const std::vector<Simulated> simulated{
    {"Gamma", "y ~ x", Family::gamma, {"shape=gamma(10, 3)"}, [](Simulation& s) {
       const double shape = s.positive("shape", 3);
       s.respond([&](double eta, int) { return s.gamma(shape, (s.is_wrong ? 1 : shape) * std::exp(-eta)); });
     }},
    {"LogNormal", "y ~ x", Family::log_normal, {"sigma=gamma(10, 10)"}, [](Simulation& s) {
       const double sigma = s.positive("sigma", 10);
       s.respond([&](double eta, int) { return std::exp(s.normal(eta - (s.is_wrong ? sigma * sigma / 2 : 0), sigma)); });
     }},
    {"Beta", "y ~ x", Family::beta, {"phi=gamma(10, 1)"}, [](Simulation& s) {
       const double phi = s.positive("phi", 1) * (s.is_wrong ? 2 : 1);
       s.respond([&](double eta, int) { return s.beta(phi / (1 + std::exp(-eta)), phi / (1 + std::exp(eta))); });
     }},
    {"Weibull", "y ~ x", Family::weibull, {"shape=gamma(10, 4)"}, [](Simulation& s) {
       const double shape = s.positive("shape", 4);
       s.respond([&](double eta, int) {
         return std::exp(eta) * std::pow(s.gamma(1, 1), 1 / shape) / (s.is_wrong ? 1 : std::tgamma(1 + 1 / shape));
       });
     }},
    {"Ordinal", "y ~ x", Family::ordinal, {}, [](Simulation& s) {
       const std::vector<double> cuts = s.normals(2, 0.5);
       const double low = s.truth["Intercept[1]"] = std::min(cuts[0], cuts[1]);
       const double high = s.truth["Intercept[2]"] = std::max(cuts[0], cuts[1]);
       const double slope = s.coefficient("x") * (s.is_wrong ? -1 : 1);
       for (int row = 0; row < Simulation::rows; ++row) {
         const double latent = slope * s.x(row) + s.logistic();
         s.columns["y"].push_back(latent < low ? 1 : latent < high ? 2 : 3);
       }
     }},
    {"Categorical", "y ~ x", Family::categorical, {}, [](Simulation& s) {
       const std::array b{s.coefficient("Intercept[2]"), s.coefficient("x[2]"), s.coefficient("Intercept[3]"), s.coefficient("x[3]")};
       for (int row = 0; row < Simulation::rows; ++row) {
         const double second = std::exp(b[0] + b[1] * s.x(row));
         const double pick = s.uniform() * (1 + second + std::exp(b[2] + b[3] * s.x(row)));
         s.columns["y"].push_back(pick < 1 ? 1 : (pick < 1 + second) != s.is_wrong ? 2 : 3);
       }
     }},
    {"InflatedPoisson", "y ~ x + offset(I(0 * x + 1))", Family::zero_inflated_poisson, {"zi=beta(3, 7)"}, [](Simulation& s) {
       const double zi = s.truth["zi"] = s.beta(3, 7);
       s.respond([&](double eta, int) { return (s.uniform() < zi) != s.is_wrong ? 0 : s.poisson(std::exp(eta + 1)); });
     }},
    {"InflatedNegativeBinomial", "y ~ x + offset(I(0 * x + 2))", Family::zero_inflated_negative_binomial,
     {"zi=beta(3, 7)", "shape=gamma(10, 3)"}, [](Simulation& s) {
       const double zi = s.truth["zi"] = s.beta(3, 7);
       const double shape = std::pow(s.positive("shape", 3), s.is_wrong ? -1 : 1);
       s.respond([&](double eta, int) { return s.uniform() < zi ? 0 : s.poisson(s.gamma(shape, shape) * std::exp(eta + 2)); });
     }},
    {"Slopes", "y ~ x + (x | g)", Family::gaussian,
     {"sigma=gamma(10, 40)", "sd_g=gamma(10, 10)", "sd_g_x=gamma(10, 10)", "cor_g=lkj(2)"}, [](Simulation& s) { with_slopes(s, true); }},
    {"IndependentSlopes", "y ~ x + (x || g)", Family::gaussian,
     {"sigma=gamma(10, 40)", "sd_g=gamma(10, 10)", "sd_g_x=gamma(10, 10)"}, [](Simulation& s) { with_slopes(s, false); }},
    {"Nested", "y ~ x + (1 | g/h)", Family::gaussian, {"sigma=gamma(10, 20)", "sd_g=gamma(10, 10)", "sd_g:h=gamma(10, 10)"}, [](Simulation& s) {
       const double sigma = s.positive("sigma", 20);
       const std::vector<double> outer = s.normals(Simulation::groups + 1, s.positive("sd_g", 10));
       const std::vector<double> inner = s.normals(2 * outer.size(), s.positive("sd_g:h", 10));
       s.respond([&](double eta, int row) {
         return s.normal(eta + outer[s.group(row)] + inner[(s.is_wrong ? 0 : 2 * s.group(row)) + row / Simulation::groups % 2], sigma);
       });
     }},
    {"Smooth", "y ~ s(x, k = 6)", Family::gaussian, {"sigma=gamma(10, 20)", "sd_s(x)=gamma(10, 10)"}, [](Simulation& s) {
       const double sigma = s.positive("sigma", 20);
       const std::vector<double> curve = s.normals(4, s.positive("sd_s(x)", 10));
       s.truth["s(x)[2]"] = curve[1];
       const detail::Coding coding = detail::build_design(s.table(), {"g ~ s(x, k = 6)"}).coding;
       const Table all = s.table(0, Simulation::rows);
       const detail::Smooth basis = rebuild_design(all, {"g ~ s(x, k = 6)"}, coding, detail::RowsHave::no_response).smooths[0];
       s.respond([&](double eta, int row) {
         for (std::size_t k = 0; k < curve.size(); ++k) eta += (s.is_wrong ? 4 : 1) * curve[k] * basis.columns[k][row];
         return s.normal(eta, sigma);
       });
     }},
    // Each pair of rows has the successes and the failures of nine trials.
    {"Weights", "y | weights(w) ~ x", Family::logistic, {}, [](Simulation& s) {
       for (int row = 1; row < Simulation::rows; row += 2) s.columns["x"][row] = s.x(row - 1);
       std::vector<double>& weights = s.columns["w"];
       s.respond([&](double eta, int row) {
         double successes = 0;
         for (int trial = 0; trial < 9; ++trial) successes += s.logistic() < eta ? 1 : 0;
         weights.push_back(row % 2 == 0 ? (s.is_wrong ? 9 : 1) * successes : (s.is_wrong ? 81 : 9) - weights.back());
         return 1 - row % 2;
       });
     }, false},
    {"Censored", "y | cens(side) ~ x", Family::gaussian, {"sigma=gamma(10, 10)"}, [](Simulation& s) {
       const double sigma = s.positive("sigma", 10);
       s.respond([&](double eta, int) {
         const double y = s.normal(eta, sigma);
         s.columns["side"].push_back(s.is_wrong ? 0 : y > 0.7 ? 1 : y < -1 ? -1 : 0);
         return std::clamp(y, -1.0, 0.7);
       });
     }, false},
    {"Survival", "Surv(y, died) ~ x", Family::weibull, {"shape=gamma(10, 5)"}, [](Simulation& s) {
       const double shape = s.positive("shape", 5);
       s.respond([&](double eta, int) {
         const double time = std::exp(eta) * std::pow(s.gamma(1, 1), 1 / shape) / std::tgamma(1 + 1 / shape);
         const double end = 3 * s.uniform();
         s.columns["died"].push_back(s.is_wrong || time < end ? 1 : 0);
         return std::min(time, end);
       });
     }, false}};
// clang-format on

inline const Simulated& simulated_called(std::string_view name) {
  return *std::ranges::find(simulated, name, &Simulated::name);
}

}  // namespace mc::test
