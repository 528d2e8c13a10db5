// Predictions against closed forms, and new rows in the forms that people save them.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "analysis/line.hpp"
#include "analysis/simulated.hpp"
#include "support/posterior.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

void expect_normal(const Estimate& found, double mean, double variance) {
  EXPECT_NEAR(found.mean, mean, allowed_errors * found.mcse_mean) << found.variable;
  EXPECT_NEAR(found.sd / std::sqrt(variance), 1, allowed_errors / std::sqrt(found.ess_mean))
      << found.variable;
}

TEST(Predictions, OfALineHaveTheirClosedForm) {
  const Line line;
  const auto [mean, variance] = line.at(3);
  const Prediction found =
      predict(line.regression(), Table().add("x", {std::nan(""), 3}), {.interval = 0.99});
  expect_normal(found.summary["expected[2]"], mean, variance);
  expect_normal(found.summary["predicted[2]"], mean, 1 + variance);
  EXPECT_EQ(found.summary["predicted[2]"].upper, quantile(found.draws["predicted[2]"], 0.995));
  EXPECT_TRUE(std::isnan(found.summary["expected[1]"].mean));

  const Fit in_stan =
      line.in_stan("y ~ normal(mu, 1);", "generated quantities { array[N] real y_rep = normal_rng(mu, 1); }");
  expect_normal(predict(in_stan, Data().set("N", 1).set("x", {3}).set("y", {0})).summary["y_rep[1]"], mean,
                1 + variance);
  expect_normal(predict(in_stan).summary["y_rep[10]"], line.at(1.6).first, 1 + line.at(1.6).second);
}

TEST(Predictions, OfEachFamilyHaveTheMeanThatIsExpected) {
  for (const Simulated& own : simulated) {
    Simulation data(3, false);
    own.simulate(data);
    const Fit found = fit(data.table(), own.regression(),
                          {.chains = 512, .draws = 8, .warmup = 100, .seed = 1, .backend = Backend::cpu});
    const Summary row = predict(found, data.table(Simulation::rows - 1, Simulation::rows)).summary;
    double expected = 0;
    for (std::size_t k = 1; k < row.rows.size(); ++k)
      expected += static_cast<double>(k) * row.rows[k - 1].mean;
    EXPECT_NEAR(row["predicted[1]"].mean, expected, allowed_errors * row["predicted[1]"].mcse_mean)
        << own.name;
  }
}

TEST(Predictions, ForANewGroupShareItsEffectsAndHaveTheirCovariance) {
  Simulation data(2, false);
  simulated_called("Slopes").simulate(data);
  const Fit found = fit(data.table(), simulated_called("Slopes").regression(), Line::on_cpu);
  const Prediction next =
      predict(found, Table().add("x", {2, 2, 2}).add("g", {"new", "new", "other"}), {.draws = 1'000'000});
  EXPECT_THAT(next.notices, Contains(HasSubstr("2 groups that the fit has not seen: 'new', 'other'")));
  EXPECT_TRUE(std::ranges::equal(next.draws["expected[1]"].values, next.draws["expected[2]"].values));
  const auto count = static_cast<double>(next.draws.chains * next.draws.draws);
  double squares = 0;
  for (std::size_t draw = 0; draw < next.draws.chains * next.draws.draws; ++draw) {
    const auto of = [&](const char* name) { return found.draws()[name].values[draw]; };
    const double variance = std::pow(of("sd_g"), 2) + 4 * std::pow(of("sd_g_x"), 2) +
                            4 * of("sd_g") * of("sd_g_x") * of("cor_g_Intercept_x");
    squares += std::pow(next.draws["expected[1]"].values[draw] - next.draws["expected[3]"].values[draw], 2) /
               (2 * variance);
  }
  EXPECT_NEAR(squares / count, 1, allowed_errors * std::sqrt(2 / count));
}

class NewRows : public testing::Test {
 protected:
  NewRows() {
    std::string text = "y,dose,site,code,ok,ward,note\n";
    for (int row = 0; row < 60; ++row) {
      text +=
          fmt::format("{},{},{},{},{},{},n{}\n", row * 7 % 11, 0.5 + row % 13,
                      std::array{"nord", "s\u00FCd", "west"}[row % 3], std::array{"007", "010"}[row / 3 % 2],
                      row % 5 < 2 ? "TRUE" : "FALSE", row % 4 + 1, row);
    }
    const Regression regression{
        .formula =
            "log(y + 1) ~ . - note + site + poly(dose, 2):ok + scale(I(dose^3)) + s(dose) + "
            "factor(code) - code + (1 | ward:site)",
        .standardize = true,
        .levels = {"site=west"}};
    fit(read_table(folder.write("old.csv", text)), regression,
        {.chains = 128, .draws = 8, .warmup = 60, .seed = 1, .backend = Backend::cpu})
        .write(folder / "run", {.report = false});
  }

  Summary predicted(const std::string& text) const {
    return predict(read_fit(folder / "run"), read_table(folder.write("new.csv", text))).summary;
  }

  ScratchFolder folder;
};

TEST_F(NewRows, AreCodedAsTheFittedOnesInEveryForm) {
  // The second fitted row, alone.
  const double fitted = predict(read_fit(folder / "run")).summary["expected[2]"].mean;
  const double drawn = predicted("dose,site,code,ok,ward\n1.5,s\u00FCd,007,TRUE,2\n")["predicted[1]"].mean;
  for (const char* text :
       {"y,dose,site,code,ok,ward,note\nNA,1.5,s\u00FCd,007,TRUE,2,\n",
        "Ward;OK;Code;Site;Dose;more\r\n2;true;7;s\u00FCd;1,5;1\r\n3;false;10;west;2,25;2\r\n",
        "\uFEFF,dose,site,code,ok,ward\n0,1.50,\"su\u0308d\",7.0,1,2.0\n",
        "dose\tsite\tcode\tok\tward\n15e-1\ts\374d\t007\tT\t2\n",
        "dose,site,code,ok,ward\n1.5,s\u00FCd,\"007\",yes,02\n4,west,010,no,01\n"}) {
    const Summary found = predicted(text);
    EXPECT_NEAR(found["expected[1]"].mean, fitted, 1e-12) << text;
    EXPECT_NEAR(found["predicted[1]"].mean, drawn, 1e-12) << text;
  }
}

TEST_F(NewRows, ThatCannotBeCodedAreNamed) {
  const auto refusal = [&](const char* text) { return refusal_of([&] { predicted(text); }); };
  EXPECT_THAT(refusal("dose,site,code,ok,ward\n1,west,7,TRUE,1\n1,nort,7,TRUE,1\n"),
              testing::AllOf(HasSubstr("'nort' in row 2"), HasSubstr("Did you mean 'nord'")));
  EXPECT_THAT(refusal("dose,site,code,ok,ward\n1,west,8,TRUE,1\n"), HasSubstr("level of 'factor(code)'"));
  EXPECT_THAT(refusal("site,code,ok,ward\nwest,7,TRUE,1\n"), HasSubstr("no column 'dose'"));
  EXPECT_THAT(refusal("dose,site,code,ok,ward\nhigh,west,7,TRUE,1\n"), HasSubstr("'high'"));
}

TEST(Predictions, OfABinomialAreForTheTrialsThatAreGiven) {
  const Table table = Table().add("s", {3, 5, 6}).add("n", {10, 10, 12}).add("x", {0, 1, 2});
  const Fit found = fit(table, {"cbind(s, n - s) ~ x", Family::logistic}, Line::on_cpu);
  const Prediction for_one = predict(found, Table().add("x", {1}));
  EXPECT_THAT(for_one.notices, Contains(HasSubstr("no trials")));
  EXPECT_NEAR(predict(found, Table().add("x", {1}).add("n", {20})).summary["expected[1]"].mean,
              20 * for_one.summary["expected[1]"].mean, 1e-10);
}

TEST(Predictions, NeedDrawsOfEveryParameter) {
  const ScratchFolder folder;
  const auto program = folder.write("groups.stan",
                                    "data { int J; } parameters { vector[J] u; } model { u ~ std_normal(); }"
                                    "generated quantities { real total = sum(u); }");
  const Fit found = sample_stan(program, Data().set("J", 2), Line::on_cpu);
  EXPECT_THAT(refusal_of([&] { predict(found, Data().set("J", 3)); }), HasSubstr("'u[3]'"));
  EXPECT_THAT(predict(found, Data().set("J", 1)).notices, Contains(HasSubstr("shorter")));
}

}  // namespace
}  // namespace mc::test
