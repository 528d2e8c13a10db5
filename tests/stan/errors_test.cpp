// A program or data that cannot be used is refused with its place and its cause.
#include <gmock/gmock.h>

#include "stan/evaluated.hpp"
#include "support/refusal.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;
using Faults = std::vector<std::pair<std::string, const char*>>;

std::string fault_of(const std::string& text, const Data& data = {}) {
  return refusal_of([&] { StanDensity(text, data); });
}

std::string in_model(const std::string& statements) {
  return "parameters { real x; vector[2] v; } model {" + statements + "}";
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

TEST(StanErrors, ShowTheLineAndTheColumn) {
  EXPECT_THAT(fault_of("parameters { real mu; }\nmodel {\n\tnu ~ normal(0, 1);\n}"),
              testing::EndsWith("model.stan:3:2: error: 'nu' is not declared here. Did you mean 'mu'?\n    3 "
                                "|  nu ~ normal(0, 1);\n      |  ^"));
}

TEST(StanErrors, NameWhatStanWouldReject) {
  for (const auto& [text, cause] : Faults{
           {in_model("x ~ normal(0, 1)"), "expected ';'"},
           {in_model("x ~ norml(0, 1);"), "Did you mean 'normal_lpdf'"},
           {in_model("target += v * v;"), "operator * does not take (vector, vector)"},
           {in_model("target += normal_lpdf(x, 0, 1);"), "needs a bar"},
           {in_model("x = 1;"), "belongs to the parameters block"},
           {in_model("int n = x;"), "cannot take a value of the type real"},
           {in_model("target += normal_rng(0, 1);"), "random numbers belong"},
           {in_model("real<lower=0> y;"), "cannot have a constraint"},
           {in_model("real y[2];"), "array[N] real y"},
           {in_model("if (x) break;"), "must be an int"},
           {in_model("real x;"), "already declared"},
           {in_model("target += v[1, 1];"), "at most 1 indices"},
           {in_model("# old"), "starts with //"},
           {"parameters { int k; }", "cannot be an int"},
           {"functions { real f(real y) { if (y > 0) return y; } }", "may end without returning"},
           {"functions { real f(tuple(int, int) t) { while (t.1) return 1; } }", "may end without returning"},
           {"model {} data {}", "in the order"},
           {"functions { real f(int a, real b) { return 1; } real f(real a, int b) { return 2; } } model "
            "{ target += f(1, 1); }",
            "equally well"},
           {"functions { real f(data real y) { return y; } }" + in_model("target += f(x);"),
            "needs data here"},
           {"#include nowhere.stan", "no file 'nowhere.stan'"}}) {
    EXPECT_THAT(fault_of(text), testing::AllOf(HasSubstr("model.stan:1:"), HasSubstr(cause))) << text;
  }
}

TEST(StanErrors, NameWhatWeLack) {
  for (const auto& [text, cause] :
       Faults{{in_model("complex z;"), "complex numbers are not supported"},
              {in_model("complex z;"), "complex numbers are not supported"},
              {in_model("target += fft(v);"), "'fft' is not supported"},
              {in_model("vector[1 + (x > 0)] w = rep_vector(x, 1 + (x > 0)); target += w;"),
               "depends on a parameter"},
              {"generated quantities { real y = 1; }", "no parameter"}}) {
    EXPECT_THAT(fault_of(text), HasSubstr(cause)) << text;
  }
}

TEST(StanErrors, ThatEveryEvaluationWouldMeetComeBeforeTheRun) {
  for (const auto& [statements, cause] :
       Faults{{"for (i in 1:3) target += v[i];", "the index 3 is out of the range 1 to 2"},
              {"v ~ normal([1, 2, 3], 1);", "the sizes 2 and 3 do not match"},
              {"vector[3] w = v;", "the size 2 is assigned to a variable of the size 3"},
              {"target += v[2:3];", "ends at 3"},
              {"target += 1 %/% (size(v) - 2);", "divided by 0"},
              {R"(reject("never ", 3);)", "never 3"},
              {"matrix[65536, 65536] m;", "268 million"},
              {"target += cholesky_decompose([[1, 2], [2, 1]]);", "not positive definite"}}) {
    EXPECT_THAT(fault_of(in_model("\n" + statements)),
                testing::AllOf(HasSubstr("model.stan:2:"), HasSubstr(cause)))
        << statements;
  }
}

TEST(StanErrors, SayWhyNoStartIsFinite) {
  const auto refusal = [](const std::string& statements) {
    return refusal_of([&] { sample_text(in_model("\n" + statements), {}, without_compiler); });
  };
  EXPECT_THAT(refusal("2 ~ bernoulli_logit(x);"), testing::ContainsRegex("model.stan:2:5, the term is -inf"));
  EXPECT_THAT(refusal(R"(if (x < 1e9) reject("too low");)"), HasSubstr("too low"));
}

TEST(StanErrors, CheckTheDataAgainstItsDeclarations) {
  const std::string text =
      "data {\nint<lower=1> N;\narray[N] int<upper=5> y;\nsimplex[2] p;\nvector[N - 2] none; } parameters { "
      "real x; }";
  const Data good = Data().set("N", 2).set("y", {1, 5}).set("p", {0.3, 0.7});
  EXPECT_EQ(fault_of(text, good), refusal_of([] {}));
  EXPECT_THAT(fault_of(text, Data(good).set("y", {1, 6})),
              HasSubstr(":3:23: error: y[2] is 6, but must be at most 5."));
  EXPECT_THAT(fault_of(text, Data(good).set("y", {1, 2.5})),
              HasSubstr("declared as int, but its value number 2 is 2.5"));
  EXPECT_THAT(fault_of(text, Data(good).set("y", {1, 2, 3})),
              HasSubstr("declared as a vector of 2, but is given as a vector of 3"));
  EXPECT_THAT(fault_of(text, Data(good).set("p", {0.3, 0.6})), HasSubstr("p is not a valid simplex"));
  EXPECT_THAT(fault_of(text, Data().set("n", 2)), HasSubstr(":2:14: error: There is no 'N'"));
  EXPECT_THAT(fault_of(text, Data(good).set("N", 1).set("y", 1)), HasSubstr("'none' has the size -1"));
}

TEST(StanErrors, EndWhatIsTooLarge) {
  EXPECT_THAT(fault_of(in_model("target += " + repeated("(", 100'000))), HasSubstr("nested over 200"));
  EXPECT_THAT(fault_of(in_model(repeated("if (x > 0) ", 100'000))), HasSubstr("nested over 200"));
  EXPECT_THAT(fault_of(in_model("target += x" + repeated(" + x", 100'000))),
              HasSubstr("over 500 operations deep"));
  EXPECT_THAT(fault_of("#include model.stan"), HasSubstr("include itself"));
  EXPECT_THAT(fault_of("functions { real f(int n) { return f(n + 1); } }" + in_model("target += f(1);")),
              HasSubstr("over 64 calls deep"));
  EXPECT_THAT(fault_of("functions { real f(real y) { return y > 0 ? f(y - 1) + f(y - 2) : y; } }" +
                       in_model("target += f(x);")),
              HasSubstr("Write it as a loop"));
  EXPECT_EQ(StanDensity(in_model("target += v[1] * 0" + repeated(" + x", 490) + ";"))
                .at_one({1, 0, 0})
                .log_density(),
            490);
}

}  // namespace
}  // namespace mc::test
