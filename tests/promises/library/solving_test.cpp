// A model's constrained matrices, its linear algebra, and its adaptive ODE solvers.
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/sample.hpp>

namespace promised_solving {
namespace {

struct Solving {
  mc::Matrix covariance, inverted, correlation;
  mc::Derived values;

  explicit Solving(mc::Builder& b)
      : covariance(b.covariance("S", 3)),
        inverted(b.covariance("T", 3)),
        correlation(b.correlation("R", 3)),
        values(b.derived("values", 7)) {}

  template <class At>
  MC_FN void density(At& at) const {
    const auto scale = at.matrix(3, 3);
    for (int i = 0; i < 3; ++i) scale(i, i) = 1 + i;
    at.prior(mc::wishart(at(covariance), 6, scale) + mc::inverse_wishart(at(inverted), 14, scale));
    at.prior(mc::lkj(at(correlation), 2));
    at.report(values, 0, mc::determinant(scale));
    at.report(values, 1, mc::log_determinant(scale));
    at.report(values, 2, mc::inverse(scale)(1, 1));
    at.report(values, 3, mc::solve(scale, scale.row(2))[2]);
    const auto eigen = mc::symmetric_eigen(scale);
    at.report(values, 4, eigen.values[2] * mc::abs(eigen.vectors(2, 2)));
    // An explicit method would need a million steps for the second.
    const auto follows = [](auto time, auto y, auto pull, auto rates) { rates[0] = pull[0] * (time - y[0]); };
    for (int is_stiff = 0; is_stiff < 2; ++is_stiff) {
      const auto state = at.vector(1);
      mc::solve_ode(
          state, 0, 1, scale.row(0) * (is_stiff == 1 ? 1e7 : 1), follows,
          mc::OdeSettings{.is_stiff = is_stiff == 1, .relative_tolerance = 1e-6, .absolute_tolerance = 1e-6});
      at.report(values, 5 + is_stiff, state[0]);
    }
  }
};

TEST(PromiseOfSolving, GivesTheKnownMomentsAndValues) {
  const mc::Data start = mc::Data().set("R", {1, 0.5, 0, 0.5, 1, 0, 0, 0, 1}, {3, 3});
  const mc::Fit fit = mc::sample<Solving>({}, {.seed = 1, .backend = mc::Backend::cpu, .starts = {start}});
  const mc::Summary& summary = fit.summary();
  EXPECT_NEAR(summary["S[3,3]"].mean, 18, 5 * summary["S[3,3]"].mcse_mean);
  EXPECT_NEAR(summary["T[2,2]"].mean, 0.2, 5 * summary["T[2,2]"].mcse_mean);
  EXPECT_NEAR(summary["R[2,3]"].sd, std::sqrt(1.0 / 6), 5 * summary["R[2,3]"].mcse_sd);
  int place = 0;
  for (const double exact : {6.0, std::log(6.0), 0.5, 1.0, 3.0, std::exp(-1.0), 1.0})
    EXPECT_NEAR(summary["values[" + std::to_string(++place) + "]"].mean, exact, 1e-4) << place;

  const mc::Data lopsided = mc::Data().set("R", {1, 0.5, 0, 0.2, 1, 0, 0, 0, 1}, {3, 3});
  EXPECT_THROW(mc::sample<Solving>({}, {.backend = mc::Backend::cpu, .starts = {lopsided}}), mc::InputError);
}

}  // namespace
}  // namespace promised_solving
