// The library's functions and transforms, against the values that Stan gives.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <regex>

#include "frontends/stan/library/library.hpp"
#include "stan/evaluated.hpp"
#include "stan/known_values.hpp"
#include "support/backends.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

std::string with_parameter(const std::string& declaration) {
  const std::string frame = framed("");
  return frame.substr(0, frame.find("transformed data")) + "parameters { real a; " + declaration +
         "; } model { target += score(x); }";
}

TEST(StanLibrary, GivesStansValuesAndTheirGradients) {
  const auto rows = known_values("functions.tsv");
  ASSERT_GT(rows.size(), 400U);
  for (const auto& [expression, value] : rows) {
    StanDensity density(framed(expression));
    const bool is_solved = test::is_solved(expression);
    EXPECT_TRUE(
        is_close(density.at_one(density.usual_point()).log_density(), value, is_solved ? 1e-8 : 1e-10))
        << expression;
    EXPECT_TRUE(
        density.has_right_gradient(density.usual_point(), is_solved ? 1e-4 : 1e-6, is_solved ? 1e-5 : 1e-6))
        << expression;
  }
}

TEST(StanLibrary, SquaresNoArgumentThatWouldOverflowOrVanish) {
  const Point far{1e-200, 1e200};
  EXPECT_THAT(targets_of("target += hypot(3 * x, 4 * x) / x;", far), are({5, 5}));
  EXPECT_THAT(targets_of("target += asinh(-x);", far), are({0, -std::asinh(1e200)}));
  EXPECT_THAT(targets_of("target += acosh(1 + x);", {1e200}), are({std::acosh(1e200)}));
  EXPECT_THAT(targets_of("target += hypot(x, 0);", {0}), are({0}));
}

/// The state is under the absolute tolerance, and its derivatives are far above it.
TEST(StanLibrary, HoldsAnOdesSensitivitiesToItsTolerance) {
  for (const std::string solver : {"ode_rk45_tol", "ode_bdf_tol"}) {
    std::string text =
        "functions { vector turn(real t, vector y) { return [y[2], -y[1]]'; } } parameters { real x; } model "
        "{ target += ";
    StanDensity density(text.append(solver).append("(turn, [x, 0]', 0, {20.0}, 1e-6, 1e-6, 1000)[1, 1]; }"));
    EXPECT_NEAR(density.at_one({1e-9}).gradient[0], std::cos(20.0), 1e-4) << solver;
  }
}

TEST(StanLibrary, SolvesEachChainsOdeAtItsOwnTimes) {
  const std::string decay = "vector decay(real t, vector y) { return -y; }";
  for (const std::string solver : {"ode_rk45_tol", "ode_bdf_tol"}) {
    const auto at_times = [&](const std::string& times, const Point& values) {
      return targets_of(
          fmt::format("target += {}(decay, [1]', 0, {}, 1e-12, 1e-12, 1000)[2, 1];", solver, times), values,
          decay);
    };
    // The first chain's first time is its start, and the third's times fall.
    const double last = std::exp(-1.0);
    EXPECT_THAT(at_times("{x, 1}", {0, 0.5, 2}),
                testing::Pointwise(testing::DoubleNear(1e-11), Point{last, last, -HUGE_VAL}));
    EXPECT_THAT(at_times("{1, x}", {0, -1, 1}),
                testing::Pointwise(testing::DoubleNear(1e-11), Point{-HUGE_VAL, -HUGE_VAL, last}));
  }
}

TEST(StanLibrary, TransformsAsStanDoesAndBack) {
  for (const auto& [declaration, value] : known_values("declarations.tsv")) {
    SCOPED_TRACE(declaration);
    StanDensity density(with_parameter(declaration));
    const Point point = density.usual_point();
    const AtPoint found = density.at_one(point);
    EXPECT_TRUE(is_close(found.log_density(), value));
    EXPECT_TRUE(density.has_right_gradient(point));

    std::vector<std::size_t> shape;
    std::istringstream last(std::regex_replace(density.model().variables.back(), std::regex("[^0-9]"), " "));
    for (std::size_t size = 0; last >> size;) shape.push_back(size);
    Options options = without_compiler;
    options.starts = {
        Data().set("a", point[0]).set("x", Point(found.variables.begin() + 1, found.variables.end()), shape)};
    const Point back = StanDensity(with_parameter(declaration), {}, options).model().starts.at(0);
    EXPECT_THAT(density.at_one(back).variables,
                testing::Pointwise(testing::DoubleNear(1e-10), found.variables));
  }
}

ON_EACH_BACKEND(StanCode);

TEST_P(StanCode, HasEachKindOfStepThatTheLibraryUses) {
  const auto rows = known_values("functions.tsv");
  std::string sum = "0";
  double expected = 0;
  for (const char* start : {"gamma_lccdf", "student_t_lcdf", "lgamma", "erfc", "atan2", "m \\ u",
                            "eigenvalues_sym", "multi_normal_lpdf({", "sort_desc", "matrix_exp", "ode_rk45",
                            "solve_newton", "integrate_1d", "to_array_1d(M)", "hmm_marginal"}) {
    const auto row =
        std::ranges::find_if(rows, [&](const auto& own) { return own.first.starts_with(start); });
    ASSERT_NE(row, rows.end()) << start;
    sum += " + score(" + row->first + ")";
    expected += row->second;
  }
  StanDensity evaluated(framed(sum));
  const AtPoint found = StanDensity(framed(sum), {}, {.backend = GetParam(), .compile = Compile::always})
                            .at_one(evaluated.usual_point());
  EXPECT_TRUE(is_close(found.log_density(), expected, 1e-8));
  EXPECT_THAT(found.gradient, testing::Pointwise(testing::DoubleNear(1e-8),
                                                 evaluated.at_one(evaluated.usual_point()).gradient));
}

/// The manual's page, with a row for each function or distribution.
std::string list_of_functions() {
  std::map<std::string, std::map<std::string, std::string>> by_file;
  for (const std::string& name : detail::stan::library_names()) {
    std::smatch parts;
    const bool has_suffix = std::regex_match(
        name, parts, std::regex("(.*)(_lpdf|_lpmf|_lcdf|_lccdf|_rng|_jacobian|_constrain|_unconstrain)"));
    const std::string file = detail::stan::library_functions(name).front()->place.file->name;
    by_file[file.substr(0, file.find('.'))][has_suffix ? parts.str(1) + "_" : name] +=
        has_suffix ? " " + parts.str(2).substr(1) : "";
  }
  std::string text;
  for (const auto& [file, names] : by_file) {
    text += "| " + file + " |";
    for (const auto& [name, endings] : names)
      text += " `" + name + "`" + (endings.empty() ? "" : "(" + endings.substr(1) + ")");
    text += " |\n";
  }
  return text;
}

TEST(StanLibrary, IsListedInTheManual) {
  const auto page = source_file("docs/stan-functions.md");
  const std::string text = read_file(page);
  const std::string rule = "| --- | --- |\n";
  const std::string expected = text.substr(0, text.find(rule) + rule.size()) + list_of_functions();
  if (std::getenv("MANYCHAIN_RECORD") != nullptr) std::ofstream(page) << expected;
  EXPECT_EQ(text, expected) << "To write it anew, run this test with MANYCHAIN_RECORD=1.";
}

}  // namespace
}  // namespace mc::test
