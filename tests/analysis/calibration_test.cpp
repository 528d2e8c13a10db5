// Simulation-based calibration: a parameter from the prior has an even rank among the draws that its data
// give, and so has a further row among its predictions.
#include <gmock/gmock.h>

#include <set>

#include <manychain/predict.hpp>

#include "analysis/simulated.hpp"
#include "support/backends.hpp"
#include "support/posterior.hpp"
#include "support/reseeding.hpp"

namespace mc::test {
namespace {

/// Ties are shared out at random.
double rank_of(double value, Series draws, double chance) {
  const auto below = std::ranges::count_if(draws.values, [&](double draw) { return draw < value; });
  const auto ties = std::ranges::count(draws.values, value);
  return (static_cast<double>(below) + chance * static_cast<double>(ties + 1)) /
         static_cast<double>(draws.values.size() + 1);
}

class Ranks {
 public:
  /// Of one more data set. To pass over one by its data alone biases no parameter's rank.
  void add(const Simulated& own, bool is_wrong) {
    Simulation data(reseeded(++seeds_), is_wrong);
    own.simulate(data);
    const std::vector<double>& y = data.columns["y"];
    const bool has_categories = own.family == Family::ordinal || own.family == Family::categorical;
    if (has_categories && std::set(y.begin(), y.end() - 1).size() < 3) return;
    const Fit found = fit(data.table(), own.regression(),
                          {.chains = 128,
                           .draws = 2,
                           .warmup = 100,
                           .seed = seeds_,
                           .backend = Backend::cpu,
                           .precision = Precision::float32,
                           .threads = 1,
                           .reparameterize = Reparameterize::none});
    for (const auto& [name, value] : data.truth)
      ranks_[name].push_back(rank_of(value, found.draws()[name], data.uniform()));
    if (!own.predicts) return;
    const Prediction next =
        predict(found, data.table(Simulation::rows - 1, Simulation::rows), {.threads = 1});
    ranks_["predicted"].push_back(rank_of(y.back(), next.draws["predicted[1]"], data.uniform()));
  }

  /// In standard errors, over the mean and the variance of each variable's ranks.
  std::pair<double, std::string> worst() const {
    std::pair<double, std::string> found;
    for (const auto& [name, ranks] : ranks_) {
      double sum = 0, squares = 0;
      for (const double rank : ranks) {
        sum += rank - 0.5;
        squares += (rank - 0.5) * (rank - 0.5) - 1.0 / 12;
      }
      const auto count = static_cast<double>(ranks.size());
      found = std::max({found,
                        {std::abs(sum) / std::sqrt(count / 12), name},
                        {std::abs(squares) / std::sqrt(count / 180), name}});
    }
    return found;
  }

 private:
  std::uint64_t seeds_ = 0;
  std::map<std::string, std::vector<double>> ranks_;
};

class FormulaCalibration : public testing::TestWithParam<std::size_t> {};
INSTANTIATE_TEST_SUITE_P(, FormulaCalibration, testing::Range<std::size_t>(0, simulated.size()),
                         [](const auto& which) { return simulated[which.param].name; });

TEST_P(FormulaCalibration, HoldsButNotForAWrongLikelihood) {
  constexpr int data_sets = 120;
  Ranks right, wrong;
  for (int done = 0; done < data_sets; ++done) {
    right.add(simulated[GetParam()], false);
    if (wrong.worst().first < allowed_errors + 1) wrong.add(simulated[GetParam()], true);
  }
  EXPECT_LT(right.worst().first, allowed_errors) << right.worst().second;
  EXPECT_GT(wrong.worst().first, allowed_errors);
}

#if MANYCHAIN_HAS_CUDA
TEST(Formulas, GiveTheCpusPosteriorOnCuda) {
  for (const char* name : {"IndependentSlopes", "Survival"}) {
    Simulation data(1, false);
    simulated_called(name).simulate(data);
    const auto fitted = [&](const Options& options) {
      return fit(data.table(0, 16), simulated_called(name).regression(), options);
    };
    const Fit on_cpu = fitted({.seed = 1, .backend = Backend::cpu});
    std::vector<Expected> answers;
    for (const Estimate& row : std::span(on_cpu.summary().rows).first(3))
      answers.push_back({row.variable, row.mean, row.sd, row.mcse_mean});
    EXPECT_TRUE(agrees(fitted({.chains = 128,
                               .draws = 20,
                               .warmup = 80,
                               .seed = 1,
                               .backend = Backend::cuda,
                               .reparameterize = Reparameterize::none})
                           .summary(),
                       answers))
        << name;
  }
}
#endif

}  // namespace
}  // namespace mc::test
