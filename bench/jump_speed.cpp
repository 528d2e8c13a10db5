// Effective model draws a second: the selection of a logistic regression's terms, beside the same jumps in a
// plain scalar loop. With the argument `cuda` it makes one short run there, for the interpreter's counters.
#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <ctime>
#include <random>
#include <string>
#include <vector>

#include <manychain/regression.hpp>

namespace {

constexpr int rows = 200, terms = 12, columns = terms + 1;
using Row = std::array<double, columns>;
using Square = std::array<Row, columns>;
using Model = std::array<bool, columns>;

struct Problem {
  std::vector<Row> x = std::vector<Row>(rows);
  std::vector<double> y = std::vector<double>(rows);

  Problem() {
    std::mt19937_64 bits(1);
    std::normal_distribution<double> normal;
    for (int i = 0; i < rows; ++i) {
      x[i][0] = 1;
      for (int k = 1; k < columns; ++k) x[i][k] = 0.8 * x[i][k - 1] + 0.6 * normal(bits);
      const double odds = std::exp(0.6 * (x[i][4] - x[i][8] + x[i][12]));
      y[i] = std::bernoulli_distribution(odds / (1 + odds))(bits) ? 1 : 0;
    }
  }

  double predictor(int i, const Row& beta) const {
    double sum = 0;
    for (int k = 0; k < columns; ++k) sum += x[i][k] * beta[k];
    return sum;
  }
};

/// One chain in double precision, with standard normal priors. A point is a model and its whitened
/// coefficients.
class ScalarLoop {
 public:
  /// Newton's method gives the likelihood's quadratic about the mode of the largest model.
  explicit ScalarLoop(const Problem& problem) : problem_(problem) {
    Model all;
    all.fill(true);
    Row mode{};
    for (int round = 0; round < 8; ++round) {
      curvature_ = {}, shift_ = {};
      for (int i = 0; i < rows; ++i) {
        const double predictor = problem.predictor(i, mode);
        const double p = 1 / (1 + std::exp(-predictor));
        for (int j = 0; j < columns; ++j) {
          shift_[j] += problem.x[i][j] * (problem.y[i] - p + p * (1 - p) * predictor);
          for (int k = 0; k < columns; ++k)
            curvature_[j][k] += p * (1 - p) * problem.x[i][j] * problem.x[i][k];
        }
      }
      place(all, {}, mode);
    }
  }

  /// Each sweep tries each term, and then new coefficients. Returns the indicators, term after term.
  std::vector<double> run(int sweeps) const {
    std::mt19937_64 bits(2);
    std::normal_distribution<double> normal;
    std::uniform_real_distribution<double> uniform;
    std::vector<double> draws(static_cast<std::size_t>(sweeps) * terms);
    Model model{true};
    Row z{};
    double weight = log_weight(model, z);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (int k = 1; k < columns; ++k) {
        Model other = model;
        other[k] = !model[k];
        const double proposed = log_weight(other, z);
        if (uniform(bits) * (1 + std::exp(weight - proposed)) < 1) model = other, weight = proposed;
        draws[(k - 1) * sweeps + sweep] = model[k] ? 1 : 0;
      }
      Row fresh;
      for (double& value : fresh) value = normal(bits);
      const double proposed = log_weight(model, fresh);
      if (uniform(bits) < std::exp(proposed - weight)) z = fresh, weight = proposed;
    }
    return draws;
  }

 private:
  /// Sets the coefficients, and returns the log of their prior over their normal's density.
  double place(const Model& model, const Row& z, Row& beta) const {
    int chosen[columns];
    int size = 0;
    for (int k = 0; k < columns; ++k) {
      if (model[k]) chosen[size++] = k;
    }
    Square lower;
    Row pull;
    double determinant = 1;
    for (int i = 0; i < size; ++i) {
      pull[i] = shift_[chosen[i]];
      for (int j = 0; j <= i; ++j) {
        double sum = curvature_[chosen[i]][chosen[j]] + (i == j ? 1 : 0);
        for (int k = 0; k < j; ++k) sum -= lower[i][k] * lower[j][k];
        lower[i][j] = i == j ? std::sqrt(sum) : sum / lower[j][j];
        pull[i] = i == j ? pull[i] / lower[i][i] : pull[i] - lower[i][j] * pull[j];
      }
      determinant *= lower[i][i];
    }
    beta = {};
    double total = -std::log(determinant);
    for (int i = size - 1; i >= 0; --i) {
      double sum = pull[i] + z[chosen[i]];
      for (int k = i + 1; k < size; ++k) sum -= lower[k][i] * beta[chosen[k]];
      beta[chosen[i]] = sum / lower[i][i];
      total += (z[chosen[i]] * z[chosen[i]] - beta[chosen[i]] * beta[chosen[i]]) / 2;
    }
    return total;
  }

  double log_weight(const Model& model, const Row& z) const {
    Row beta;
    double total = place(model, z, beta);
    for (int i = 0; i < rows; ++i) {
      const double predictor = problem_.predictor(i, beta);
      total += problem_.y[i] * predictor - std::log1p(std::exp(predictor));
    }
    return total;
  }

  const Problem& problem_;
  Square curvature_{};
  Row shift_{};
};

mc::Fit fit_library(const Problem& problem, mc::Options options) {
  mc::Table table;
  table.add("y", problem.y);
  for (int k = 1; k < columns; ++k) {
    std::vector<double> values;
    values.reserve(rows);
    for (const Row& row : problem.x) values.push_back(row[k]);
    table.add("x" + std::to_string(k), values);
  }
  options.seed = 1, options.move = mc::Move::reversible_jump, options.threads = 1;
  return mc::fit(table, {"y ~ .", mc::Family::logistic, {"normal(0, 1)"}}, options);
}

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// The table's last rows are the indicators. Returns the smallest ESS of any, a second.
double print_rate(const char* name, const mc::Summary& summary, double seconds, double baseline = 0) {
  double ess = HUGE_VAL;
  double size = 0;
  for (const mc::Estimate& row : std::span(summary.rows).last(terms))
    ess = std::fmin(ess, row.ess_mean), size += row.mean;
  std::printf("%-28s %7.2f %9.0f %9.0f %6.1f %7.3f\n", name, seconds, ess, ess / seconds,
              baseline > 0 ? ess / seconds / baseline : 1, size);
  return ess / seconds;
}

}  // namespace

int main(int count, char** arguments) {
  const Problem problem;
  if (count > 1 && std::string(arguments[1]) == "cuda") {
    fit_library(problem, {.chains = 128,
                          .draws = 20,
                          .warmup = 40,
                          .backend = mc::Backend::cuda,
                          .precision = mc::Precision::float32});
    return 0;
  }
  constexpr int sweeps = 50'000;
  std::printf("%-28s %7s %9s %9s %6s %7s\n", "", "CPU s", "least ESS", "a second", "ratio", "terms");
  double start = cpu_seconds();
  const mc::Draws draws{std::vector<std::string>(terms), 1, sweeps, ScalarLoop(problem).run(sweeps)};
  const double seconds = cpu_seconds() - start;
  const double baseline = print_rate("scalar loop, double", mc::summarize(draws), seconds);
  for (const mc::Precision precision : {mc::Precision::float64, mc::Precision::float32}) {
    start = cpu_seconds();
    const mc::Fit fit = fit_library(
        problem, {.chains = 1024, .draws = 500, .backend = mc::Backend::cpu, .precision = precision});
    print_rate(("manychain, " + std::string(name(precision))).c_str(), fit.summary(), cpu_seconds() - start,
               baseline);
  }
}
