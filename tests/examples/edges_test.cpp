// Posteriors whose mass lies where a precision runs out, or beside places of no or infinite density.
#include <gmock/gmock.h>

#include <boost/math/special_functions/digamma.hpp>
#include <boost/math/special_functions/trigamma.hpp>
#include <numbers>

#include "examples/run_model.hpp"
#include "support/backends.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

class AtTheEdges : public OnBackend {
 protected:
  static Written sample(const std::string& data, const Words& options, const char* model = "Edges") {
    const ScratchFolder folder;
    return run_model(
        joined({source_file("tests/examples/edge_models.hpp"), folder.write("data.json", data), "--model",
                model, "--backend", std::string(name(GetParam())), "--seed", "1", "--chains", "128"},
               options));
  }

  static std::string said(const Written& written, const char* kind) { return written.run.at(kind).dump(); }
};
INSTANTIATE_TEST_SUITE_P(, AtTheEdges, testing::ValuesIn(built_backends()), backend_label);

/// The log of a gamma variate, or with `total` that of a beta or of one share of a Dirichlet.
Expected log_of_variate(const char* variable, double shape, double total = 0) {
  namespace bm = boost::math;
  return {variable, bm::digamma(shape) - (total > 0 ? bm::digamma(total) : 0),
          std::sqrt(bm::trigamma(shape) - (total > 0 ? bm::trigamma(total) : 0))};
}

const Expected standard_z{"z", 0, 1};

TEST_P(AtTheEdges, DensitiesSeeTheLogsOfValuesThatRoundOntoTheirBounds) {
  for (const Words& options : {Words{"--precision", "single", "--draws", "100"},
                               Words{"--move", "slice", "--precision", "single", "--draws", "40"}}) {
    const Written written =
        sample(R"({"gamma_shape": 0.02, "beta_shape": 0.1, "concentration": 0.05})", options);
    ASSERT_FALSE(written.run.is_null()) << written.outcome;
    EXPECT_TRUE(agrees(written.summary, {log_of_variate("log_x", 0.02), log_of_variate("log_p", 0.1, 0.2),
                                         log_of_variate("log_q", 0.1, 0.2),
                                         log_of_variate("log_share", 0.05, 0.15), standard_z}));
    EXPECT_THAT(said(written, "notices"), HasSubstr("written as the bound itself"));
  }
}

TEST_P(AtTheEdges, JeffreysPriorMovesToDoubleAndNeverDiverges) {
  const Written written = sample(R"({"beta_shape": 0.5})", {"--draws", "200"});
  ASSERT_FALSE(written.run.is_null()) << written.outcome;
  EXPECT_THAT(said(written, "notices"), HasSubstr("single would round 'p' onto its bound"));
  EXPECT_EQ(written.run["divergences"], 0);
  EXPECT_TRUE(agrees(written.summary, {{"p", 0.5, std::sqrt(0.125)}, log_of_variate("log_q", 0.5, 1)}));
  EXPECT_EQ(sample("{}", {"--draws", "2"}).run["precision"], "single");
}

TEST_P(AtTheEdges, ADensityThatHidesTheTransformIsRightInDoubleOrRefusedItsVerdict) {
  const std::string data = R"({"gamma_shape": 0.02, "by_hand": 1})";
  EXPECT_TRUE(
      agrees(sample(data, {"--warmup", "60", "--draws", "60"}).summary, {log_of_variate("log_x", 0.02)}));
  const Written single = sample(data, {"--warmup", "8", "--draws", "2", "--precision", "single"});
  EXPECT_EQ(single.outcome.status, 3);
  EXPECT_THAT(said(single, "warnings"), HasSubstr("'x' has mass nearer to its bound than single"));
  EXPECT_THAT(
      said(sample(R"({"gamma_shape": 0.002, "by_hand": 1})", {"--warmup", "8", "--draws", "2"}), "warnings"),
      HasSubstr("'x' has mass nearer to its bound than double"));
}

TEST_P(AtTheEdges, AnInfiniteDensityIsCountedAndFailsTheVerdict) {
  for (const char* move : {"hmc", "slice"}) {
    const Written written = sample(R"({"reach": 2.5, "pole": 1})", {"--move", move, "--precision", "single",
                                                                    "--draws", "10", "--warmup", "20"});
    EXPECT_EQ(written.outcome.status, 3) << written.outcome;
    EXPECT_GT(written.run["divergences"], 0) << move;
  }
}

TEST_P(AtTheEdges, ADerivedValueThatUnderflowsIsNoRoundingNoise) {
  const Written negligible = sample(R"({"log_tiny": -200, "tiny_spread": 3})", {"--draws", "2"});
  EXPECT_EQ(negligible.run["precision"], "single");
  EXPECT_THAT(said(negligible, "notices"), HasSubstr("values of 'tiny' below 1e-38"));
  EXPECT_THAT(said(negligible, "warnings"), testing::Not(HasSubstr("rounding noise")));

  const Written small = sample(R"({"log_tiny": -200, "tiny_spread": 0.1})", {"--draws", "100"});
  EXPECT_THAT(said(small, "notices"), HasSubstr("single would round 'tiny' to 0"));
  const double mean = std::exp(-200 - 2.5 / 1.2) / std::sqrt(1.2);
  EXPECT_NEAR(small.summary["tiny"].mean, mean, allowed_errors * small.summary["tiny"].mcse_mean);
}

TEST_P(AtTheEdges, ALadderCrossesAPriorThatIsMostlyImpossible) {
  constexpr double reach = 0.1;
  const double possible = std::erf(reach / std::numbers::sqrt2);
  const double density = std::exp(-reach * reach / 2) / std::sqrt(2 * std::numbers::pi);
  const Expected z{"z", 0, std::sqrt(1 - 2 * reach * density / possible)};
  const Written written = sample(R"({"reach": 0.1})", {"--evidence", "--tempering", "4", "--draws", "150"});
  ASSERT_FALSE(written.run.is_null()) << written.outcome;
  EXPECT_TRUE(agrees(written.summary, {z}));
  const nlohmann::json& evidence = written.run["log_evidence"];
  ASSERT_TRUE(evidence["se"].is_number()) << written.outcome;
  EXPECT_NEAR(evidence["estimate"], std::log(possible), allowed_errors * evidence["se"].get<double>());
  const Written simulated = sample(R"({"reach": 0.1})", {"--simulated-tempering", "--tempering", "3",
                                                         "--tempered", "likelihood", "--draws", "10"});
  ASSERT_FALSE(simulated.run.is_null()) << simulated.outcome;
  EXPECT_TRUE(agrees(simulated.summary, {z}));
}

TEST_P(AtTheEdges, AScalarFunctionMayRecurseAndBeCalledByPartOfAWarp) {
  const Written written =
      sample("{}", {"--move", "slice", "--precision", "double", "--draws", "20"}, "Recursive");
  ASSERT_FALSE(written.run.is_null()) << written.outcome;
  EXPECT_TRUE(agrees(written.summary, {{"x", 0, 1}}));
}

}  // namespace
}  // namespace mc::test
