// Each row of the tables has only one of its two predictors, so the coefficients are independent and a sum
// over a grid gives each one's posterior exactly.
#include "cli/gpu_test/trials.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <numbers>

#include <manychain/error.hpp>

#include "cli/gpu_test/models.hpp"

namespace mc::cli {
namespace {

struct TrialRow {
  double x;
  bool y;
};
/// The rows of `a` and those of `b`.
using TrialTable = std::vector<std::vector<TrialRow>>;
using RowLikelihood = double (*)(bool y, double predictor);

double logistic_row(bool y, double predictor) { return -std::log1p(std::exp(y ? -predictor : predictor)); }
double probit_row(bool y, double predictor) {
  return std::log(std::erfc((y ? -predictor : predictor) / std::numbers::sqrt2) / 2);
}
double poisson_row(bool y, double predictor) { return (y ? predictor : 0) - std::exp(predictor); }

void write_input(const std::filesystem::path& file, const std::string& text) {
  if (!(std::ofstream(file) << text << std::flush)) throw RunError("cannot write " + file.string());
}

/// Multiples of an irrational number stand in for random ones, and are the same on every machine.
TrialTable write_table(const std::filesystem::path& file, int rows) {
  TrialTable table(2);
  std::string text = "y,a,b,group\n";
  for (int row = 0; row < rows; ++row) {
    const bool is_b = row % 2 == 1;
    const double x = 0.5 + std::fmod(row * std::numbers::phi, 1);
    const bool y = std::fmod(row * std::numbers::sqrt2, 1) < (is_b ? 0.4 : 0.75);
    table[is_b ? 1 : 0].push_back({x, y});
    text += fmt::format("{:d},{},{},{}\n", y, is_b ? 0 : x, is_b ? x : 0, is_b ? "second" : "first");
  }
  write_input(file, text);
  return table;
}

struct Integral {
  double log_mass, mean, sd;
};

/// Of a density that is smooth, and negligible beyond 8.
Integral integrate(const std::function<double(double)>& log_density, double step) {
  std::vector<std::pair<double, double>> grid;
  for (int k = 0; k * step < 16; ++k) grid.emplace_back(k * step - 8, log_density(k * step - 8));
  const double peak = std::ranges::max(grid, {}, &std::pair<double, double>::second).second;
  double mass = 0;
  double first = 0;
  double second = 0;
  for (const auto& [x, level] : grid) {
    const double weight = std::exp(level - peak);
    mass += weight;
    first += weight * x;
    second += weight * x * x;
  }
  return {peak + std::log(mass * step), first / mass, std::sqrt(second / mass - std::pow(first / mass, 2))};
}

double log_standard_normal(double x) { return -x * x / 2 - std::log(2 * std::numbers::pi) / 2; }

Integral coefficient_of(const std::vector<TrialRow>& rows, RowLikelihood likelihood) {
  return integrate(
      [&](double coefficient) {
        double total = log_standard_normal(coefficient);
        for (const TrialRow& row : rows) total += likelihood(row.y, coefficient * row.x);
        return total;
      },
      0.01);
}

std::vector<ExactMoments> coefficients_of(const TrialTable& table, RowLikelihood likelihood) {
  const Integral a = coefficient_of(table[0], likelihood);
  const Integral b = coefficient_of(table[1], likelihood);
  return {{"a", a.mean, a.sd}, {"b", b.mean, b.sd}};
}

ExactMoments indicator(const char* variable, double odds) {
  return {variable, odds / (1 + odds), std::sqrt(odds) / (1 + odds)};
}

ExactMoments inclusion_of(const char* variable, const std::vector<TrialRow>& rows) {
  const double without = static_cast<double>(rows.size()) * logistic_row(true, 0);
  return indicator(variable, std::exp(coefficient_of(rows, logistic_row).log_mass - without));
}

/// For two groups' intercepts, whose sd has the prior gamma(8, 16).
ExactMoments group_sd_of(const TrialTable& table) {
  const auto log_density = [&](double sd) {
    if (sd <= 0) return -HUGE_VAL;
    double total = 7 * std::log(sd) - 16 * sd;
    for (std::vector<TrialRow> rows : table) {
      for (TrialRow& row : rows) row.x = sd;
      total += coefficient_of(rows, logistic_row).log_mass;
    }
    return total;
  };
  const Integral sd = integrate(log_density, 0.05);
  return {"sd_group", sd.mean, sd.sd};
}

std::vector<std::string> fit_command(const char* file, const char* family, std::vector<std::string> options) {
  options.insert(options.begin(),
                 {"fit", file, "y ~ 0 + a + b", "--family", family, "--prior", "normal(0, 1)"});
  return options;
}

}  // namespace

std::vector<Trial> prepare_trials(const std::filesystem::path& folder) {
  const TrialTable few = write_table(folder / "few.csv", 24);
  const TrialTable many = write_table(folder / "many.csv", 2100);
  write_input(folder / "models.hpp", trial_models);

  const std::vector<ExactMoments> logistic = coefficients_of(few, logistic_row);
  const std::vector<ExactMoments> probit = coefficients_of(few, probit_row);
  const std::vector<ExactMoments> of_many = coefficients_of(many, logistic_row);
  const auto with = [&](const char* name, std::vector<std::string> options) {
    return Trial{name, fit_command("few.csv", "logistic", std::move(options)), logistic};
  };
  Trial evidence = with("tempering, evidence", {"--tempering", "4", "--evidence"});
  evidence.log_evidence =
      coefficient_of(few[0], logistic_row).log_mass + coefficient_of(few[1], logistic_row).log_mass;
  // The marginal likelihoods of the count are 1 / 16 and exp(-1) / 6.
  const ExactMoments unknown = indicator("unknown", 6 * std::numbers::e / 16);

  return {
      with("hmc, single", {"--precision", "single"}),
      {"hmc, double", fit_command("few.csv", "probit", {"--precision", "double"}), probit},
      {"hmc, counts", fit_command("few.csv", "poisson", {}), coefficients_of(few, poisson_row)},
      {"hmc, groups",
       {"fit", "few.csv", "y ~ 0 + (1 | group)", "--family", "logistic", "--prior", "sd_group=gamma(8, 16)"},
       {group_sd_of(few)}},
      {"hmc, blocks", fit_command("many.csv", "logistic", {"--chains", "32"}), of_many, {}, "block"},
      {"hmc, tiles", fit_command("few.csv", "logistic", {}), logistic, {}, "tiles"},
      with("nuts", {"--move", "nuts"}),
      with("random walk", {"--move", "random-walk"}),
      with("slice", {"--move", "slice"}),
      with("tailored", {"--move", "tailored"}),
      {"gibbs", fit_command("few.csv", "probit", {"--move", "gibbs"}), probit},
      {"selection of terms",
       fit_command("few.csv", "logistic", {"--move", "reversible-jump"}),
       {inclusion_of("included[a]", few[0]), inclusion_of("included[b]", few[1])}},
      evidence,
      with("simulated tempering", {"--tempering", "3", "--simulated-tempering"}),
      {"model: scalar in rows",
       {"run", "models.hpp", "many.csv", "--model", "Rows", "--precision", "double", "--chains", "32"},
       {of_many[0], of_many[1], {"rate", 3, 1}},
       {},
       "block"},
      {"model: jump, gibbs",
       {"run", "models.hpp", "--model", "Composed", "--precision", "double"},
       {unknown, {"other", 3, 1}}},
      {"model: perfect",
       {"run", "models.hpp", "--model", "Walk", "--precision", "double"},
       {{"place[1]", 11.0 / 15, std::sqrt(194.0) / 15}}}};
}

}  // namespace mc::cli
