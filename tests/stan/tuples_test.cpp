// Tuples as values, as data and as parameters.
#include <gmock/gmock.h>

#include "stan/evaluated.hpp"
#include "support/posterior.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

TEST(StanTuples, AreAssignedFromACopyAndUnpacked) {
  EXPECT_THAT(targets_of("real a = x, b = 1; (a, b) = (b, a); target += 10 * a + b;", {2}), are({12}));
  EXPECT_THAT(
      targets_of("tuple(real, real) t = (1, x); t = (t.2, t.1); t.2 += 2; target += 10 * t.1 + t.2;", {5}),
      are({53}));
  EXPECT_THAT(targets_of("vector[2] v; int k; (k, v[:]) = (3, [x, 1]'); target += k / 2 + v[1];", {5}),
              are({6}));
}

TEST(StanTuples, NestInArraysAndInEachOther) {
  const std::string declared =
      "array[2] tuple(real, array[2] tuple(int, vector[2])) t = {(1, {(2, [3, 4]'), (5, [6, x]')}), (x, {(7, "
      "[8, 9]'), (0, [0, 0]')})};";
  EXPECT_THAT(targets_of(declared + "target += t[1].2[2].2[2] + t[2].2[1].1;", {100}), are({107}));
  EXPECT_THAT(targets_of(declared + "t[{2, 1}] = t; target += t[1].1 + t[2].2[1].2[1] + size(t[2:]);", {100}),
              are({104}));
  EXPECT_THAT(targets_of(declared + "for (own in t) for (inner in own.2) target += own.1 * inner.1;", {100}),
              are({707}));
}

TEST(StanTuples, PassThroughFunctionsAndBranches) {
  const std::string functions = R"(
    tuple(real, int) split(tuple(real, real) t) { if (t.1 > 0) return (t.2 / 2, 1); return (t.1, 2); }
    real pair_lpdf(tuple(real, real) t) { return t.1 * t.2; })";
  EXPECT_THAT(targets_of("tuple(real, int) t = split((x, 3)); target += t.1 + t.2;", {1, -4}, functions),
              are({2.5, -2}));
  EXPECT_THAT(targets_of("(x > 0 ? (1, x) : (x, 2)) ~ pair();", {3, -4}, functions), are({3, -8}));
}

TEST(StanTuples, HoldTheFactorsOfAMatrix) {
  const std::string start =
      "matrix[2, 2] m = [[x, 1], [1, 2]], c = [[3, 1], [1, 2]], u, v; vector[2] d; array[4] int j; array[3] "
      "int i; "
      "vector[4] w;";
  for (const char* product : {"(u, v) = qr(m); u *= v;", "(u, v) = qr_thin(m); u *= v;",
                              "(u, d) = eigendecompose_sym(m); u = diag_post_multiply(u, d) * u';",
                              "(u, d, v) = svd(m); u = diag_post_multiply(u, d) * v';",
                              "(w, j, i) = csr_extract(c); u = csr_to_dense_matrix(2, 2, w, j, i);"})
    EXPECT_THAT(targets_of(start + product + "target += [1, 10] * u * [1, 100]';", {3}),
                testing::Pointwise(testing::DoubleNear(1e-10), {2113}))
        << product;
}

TEST(StanTuples, AreReadFromJsonAndSampled) {
  const ScratchFolder folder;
  const std::string text = R"(data { array[2] tuple(real<lower=0>, tuple(int, vector[2])) d; }
    transformed data { tuple(real, real) gamma_of; gamma_of = (d[2].2.1, d[1].1); }
    parameters { tuple(real<lower=0>, array[2] real) p; } model { p.1 ~ gamma(gamma_of.1, gamma_of.2); p.2 ~ normal(d[2].2.2, 1); }
    generated quantities { tuple(int, real) g = (1, 2 * p.1); })";
  const auto data_with = [&](const std::string& last) {
    return read_data(
        folder.write("data.json", R"({"d": [{"1": 2, "2": {"1": 0, "2": [0, 0]}}, )" + last + "]}"));
  };
  const Options options{.seed = 1, .backend = Backend::cpu};
  const Fit fit = sample_text(text, data_with(R"({"2": {"1": 4, "2": [5, 6]}, "1": 9})"), options);
  EXPECT_TRUE(converges_to(fit, {{"p.1", 2, 1}, {"p.2[2]", 6, 1}, {"g.2", 4, 2}}));
  for (const auto& [last, cause] : {std::pair(R"({"1": -1, "2": {"1": 4, "2": [5, 6]}})", "d.1[2] is -1"),
                                    {R"({"1": 1, "2": {"1": 4, "2": [5]}})", "is ragged"},
                                    {R"({"1": 1})", "holds a null"}})
    EXPECT_THAT(refusal_of([&, own = last] { sample_text(text, data_with(own), options); }),
                testing::HasSubstr(cause));
}

TEST(StanTuples, AreRefusedWhereStanRefusesThem) {
  for (const auto& [statements, cause] : {std::pair("target += (1, 2).3;", "has no part 3"),
                                          {"target += (1, 2);", "cannot be added"},
                                          {"target += sum((1, 2));", "does not take"},
                                          {"array[2] real a; (a[1], a[2]) = (1, 2);", "twice"},
                                          {"tuple(int, int) t = (1, x);", "cannot take a value"}})
    EXPECT_THAT(refusal_of([own = statements] { targets_of(own, {0}); }), testing::HasSubstr(cause));
}

}  // namespace
}  // namespace mc::test
