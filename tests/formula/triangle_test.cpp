// A design's triangle has its cross products, and shows which columns are collinear.
#include "frontends/formula/triangle.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

/// `h` is nested in `g`, and `z` is constant within it. `k` crosses them. `nearly` is `x` but for one row.
Table nested_table(int rows, int levels) {
  std::vector<double> x, g, h, k, z, nearly;
  for (int row = 0; row < rows; ++row) {
    x.push_back(std::sin(row)), g.push_back(row < rows / 2 ? 0 : row % levels), k.push_back(row % 7);
    h.push_back(2 * g.back() + (row / levels) % 2), z.push_back(std::cos(g.back()));
    nearly.push_back(row == 1 ? 5 : x.back());
  }
  Table table;
  table.add("y", x).add("x", x).add("g", g).add("h", h).add("k", k).add("z", z).add("nearly", nearly);
  return table;
}

TEST(Triangle, HasTheCrossProducts) {
  const Table table = nested_table(701, 9);
  for (const char* formula :
       {"y ~ x + z", "y ~ x * factor(g) + factor(k)", "y ~ 0 + factor(g) + factor(h) + z"}) {
    const detail::Design design = detail::build_design(table, {formula});
    std::vector<const detail::DesignColumn*> columns;
    columns.reserve(design.columns.size());
    for (const detail::DesignColumn& column : design.columns) columns.push_back(&column);
    std::vector<int> rows(design.rows);
    std::iota(rows.begin(), rows.end(), 0);
    detail::Triangle triangle(design, columns);
    triangle.add(rows, {});
    const auto factor = triangle.factor();
    for (std::size_t i = 0; i < columns.size(); ++i) {
      for (std::size_t j = 0; j <= i; ++j) {
        const std::vector<double> left = design.whole_column(i), right = design.whole_column(j);
        EXPECT_NEAR(std::inner_product(factor[i].begin(), factor[i].end(), factor[j].begin(), 0.0),
                    std::inner_product(left.begin(), left.end(), right.begin(), 0.0), 1e-10)
            << formula;
      }
    }
  }
}

TEST(Collinearity, IsFoundAmongManyLevelsAndOnlyWhereItIs) {
  const Table table = nested_table(30'000, 900);
  for (const bool standardize : {false, true}) {
    const auto notices_of = [&](const char* formula) {
      return detail::build_design(table, {.formula = formula, .standardize = standardize}).notices;
    };
    EXPECT_THAT(notices_of("y ~ x * factor(g) + factor(k) + nearly"), ElementsAre());
    EXPECT_THAT(notices_of("y ~ factor(g) + z + x"), ElementsAre(HasSubstr("'z' is collinear")));
    EXPECT_THAT(notices_of("y ~ z + factor(g) + x"), ElementsAre(HasSubstr("'factor(g)899' is collinear")));
    // Centred indicators of every level add up to 0.
    EXPECT_EQ(testing::Value(notices_of("y ~ 0 + factor(g)"), testing::Contains(HasSubstr("is collinear"))),
              standardize);
  }
  EXPECT_THAT(detail::build_design(nested_table(900, 9), {"y ~ factor(g) + factor(h)"}).notices,
              ElementsAre(HasSubstr("is collinear")));
  EXPECT_THAT(detail::build_design(nested_table(900, 3), {"y ~ 0 + factor(g):factor(h)"}).notices,
              ElementsAre(HasSubstr("is 0 in every row")));
}

}  // namespace
}  // namespace mc::test
