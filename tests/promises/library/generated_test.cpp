// A model's generated quantities, and its functions of vectors and matrices.
#include <gtest/gtest.h>

#include <cmath>

#include <manychain/sample.hpp>

namespace promised_generated {
namespace {

struct Predicting {
  mc::Column counts;
  mc::Indices picks;
  mc::Real mean;
  mc::Derived values;
  mc::Generated next, pair, square;

  explicit Predicting(mc::Builder& b)
      : counts(b.counts("counts")),
        picks(b.indices("picks", 2)),
        mean(b.real("mean")),
        values(b.derived("values", 6)),
        next(b.generated("next")),
        pair(b.generated("pair", 2)),
        square(b.generated("square", 1, 1)) {}

  template <class At>
  MC_FN void density(At& at) const {
    at.prior(mc::normal(at(mean), 3, 1));
    const auto zeros = at.vector(2);
    const auto one = at.matrix(1, 1);
    one(0, 0) = 1;
    const auto row = at.matrix(1, 2);
    mc::flatten(row).assign(counts[picks]);
    at.report(values, 0, (row * mc::transpose(row))(0, 0));
    at.report(values, 1, mc::softmax(zeros)[0]);
    at.report(values, 2, mc::log_softmax(zeros)[0]);
    at.report(values, 3, mc::multinomial(counts, mc::softmax(zeros)));
    at.report(values, 4, mc::multinomial_logit(counts, zeros));
    at.report(values, 5, mc::wishart_cholesky(one, 2, one));
  }

  template <class State, class Out>
  void generate(const State& state, mc::Random& random, const Out& out) const {
    out(next) = state(mean) + random.normal();
    out(pair, 0) = pair.size();
    out(pair, 1) = state(mean);
    out(square, 0, 0) = state(mean) * state(mean);
  }
};

TEST(PromiseOfGeneratedQuantities, FollowEachStoredDraw) {
  const mc::Fit fit = mc::sample<Predicting>(mc::Data().set("counts", {1, 2}).set("picks", {2, 2}),
                                             {.seed = 1, .backend = mc::Backend::cpu});
  const mc::Estimate& next = fit.summary()["next"];
  EXPECT_NEAR(next.mean, 3, 5 * next.mcse_mean);
  EXPECT_NEAR(next.sd, std::sqrt(2), 5 * next.mcse_sd);
  EXPECT_EQ(fit.run().generated, 4);
  EXPECT_EQ(fit.draws()["pair[1]"].values[9], 2);
  EXPECT_EQ(fit.draws()["pair[2]"].values[9], fit.draws()["mean"].values[9]);
  EXPECT_NEAR(fit.summary()["square[1,1]"].mean, 10, 5 * fit.summary()["square[1,1]"].mcse_mean);
  int place = 0;
  for (const double exact : {8.0, 0.5, std::log(0.5), std::log(0.375), std::log(0.375), -0.5})
    EXPECT_NEAR(fit.summary()["values[" + std::to_string(++place) + "]"].mean, exact, 1e-5) << place;
}

}  // namespace
}  // namespace promised_generated
