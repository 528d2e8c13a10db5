// Every way to read data and to declare a parameter, under priors whose means are known.
#include <manychain/sample.hpp>

#include "answers.hpp"

namespace promised {
namespace {

struct Declarations {
  int size;
  mc::Number shift;
  mc::Column y, counts;
  mc::Indices group;
  mc::DataMatrix given, joined;
  mc::Real free, negative;
  mc::Positive positive;
  mc::Bounded share, rest;
  mc::Real mapped;
  mc::Vector vector;
  mc::Matrix matrix;
  mc::Ordered ordered;
  mc::Simplex simplex;
  mc::Matrix correlation, covariance;
  mc::ArrayOf<mc::Vector> array;
  mc::Derived between, doubled, corners;

  explicit Declarations(mc::Builder& b)
      : size(b.integer("N")),
        shift(b.number("shift")),
        y(b.column("y", size)),
        counts(b.counts("counts")),
        group(b.indices("group", 2)),
        given(b.data_matrix("X", 1, 2)),
        joined(b.columns({"y", "counts"})),
        free(b.real("free")),
        negative(b.real("negative", mc::below(0))),
        positive(b.positive("positive")),
        share(b.bounded("share", 0, 1)),
        rest(b.bounded("rest", 0, 2 * (1 - share))),
        mapped(b.latent([&] { return b.real("mapped"); })),
        vector(b.vector("vector", group.levels(), mc::above(1))),
        matrix(b.matrix("matrix", 1, 2, mc::between(2, 4))),
        ordered(b.ordered("ordered", 2, 0)),
        simplex(b.simplex("simplex", 2)),
        correlation(b.cholesky_correlation("correlation", 2)),
        covariance(b.cholesky_covariance("covariance", 1)),
        array(b.array(2, [&] { return b.simplex("array", 2); })),
        between(b.derived("between")),
        doubled(b.derived("doubled", 2)),
        corners(b.derived("corners", 1, 2)) {
    EXPECT_TRUE(b.has("y") && !b.has("z"));
    EXPECT_EQ(b.indices("group")[0], 1);
    EXPECT_EQ(b.column("one", {3}).size(), 1);
    EXPECT_EQ(b.column("computed", std::vector<double>{1, 2, 3}).segment(1, 2).data()[0], 2);
    EXPECT_EQ(b.column("y")[1], 2);
    EXPECT_THAT((std::vector{given.rows(), given.columns(), group.size(), array.size(), matrix.rows(),
                             matrix.columns(), vector.size()}),
                testing::ElementsAre(1, 2, 2, 2, 1, 2, 2));
  }

  template <class At>
  MC_FN void density(At& at) const {
    at.rows(size, [&](int i) { at.likelihood(mc::normal(y[i] + shift, at(free), 1)); });
    at.prior(mc::exponential(-at(negative), 2) + mc::gamma(at(positive), 6, 2));
    at.prior(mc::exponential(at(vector) - 1, 1));
    at.prior(mc::exponential(at(ordered), 1));
    at.prior(mc::dirichlet(at(simplex), counts));
    at.prior(mc::lkj_cholesky(at(correlation), 2));
    at.prior(mc::gamma(at(covariance, 0, 0), 4, 1));
    at.prior(mc::log(at(array, 1, 0)));
    at.report(between, at.between(at(mapped), 5, 7));
    at.report(doubled, 2 * at(array, 1));
    at.report(corners, 0, 0, at(matrix, 0, 1) + given(0, 1));
    at.report(corners, 0, 1, at(vector, group[0]) + joined(0, 1));
  }
};

TEST(Promise, DataAndParameters) {
  mc::Data data;
  data.set("N", 2).set("shift", 0.5).set("y", {1, 2}).set("counts", {3, 1}).set("group", {2, 1});
  data.set("X", {10, 20}, {1, 2});
  mc::Options options = short_run();
  options.starts = {mc::Data().set("free", 2)};
  const mc::Fit fit = mc::sample<Declarations>(data, options);
  // `share` and `rest` are uniform on a triangle.
  const std::pair<const char*, double> means[] = {
      {"free", 2},          {"negative", -0.5},      {"positive", 3},         {"share", 1.0 / 3},
      {"rest", 2.0 / 3},    {"vector[1]", 2},        {"matrix[1,2]", 3},      {"ordered[1]", 0.5},
      {"ordered[2]", 1.5},  {"simplex[1]", 0.75},    {"correlation[2,1]", 0}, {"covariance[1,1]", 4},
      {"array[1,1]", 0.5},  {"array[2,1]", 2.0 / 3}, {"between", 6},          {"doubled[2]", 2.0 / 3},
      {"corners[1,1]", 23}, {"corners[1,2]", 5}};
  for (const auto& [variable, mean] : means) expect_mean(fit, variable, mean);
  EXPECT_THROW(fit.summary()["mapped"], mc::InputError);
  EXPECT_THROW(mc::sample<Declarations>(mc::Data()), mc::InputError);
}

}  // namespace
}  // namespace promised
