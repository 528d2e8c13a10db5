// Codes keep their spelling as categories, and what is no category does not become one in silence.
#include <fmt/format.h>

#include "data/scratch_file.hpp"
#include "frontends/formula/design.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Cells = std::vector<std::string>;

detail::Design design_on(const std::string& formula, const Cells& cells) {
  std::string text = "y\tc\n";
  for (std::size_t row = 0; row < cells.size(); ++row) text += fmt::format("{}\t{}\n", row, cells[row]);
  return detail::build_design(table_of(text), {formula});
}

Cells groups_of(const Cells& cells) { return design_on("y ~ (1 | c)", cells).groupings.front().levels; }

TEST(Codes, ThatAreOneNumberStayApart) {
  const detail::Design design = design_on("y ~ factor(c)", {"1.10", "1.2", "NA", "1.1", "1.10"});
  EXPECT_THAT(design.names, ElementsAre("Intercept", "factor(c)1.10", "factor(c)1.2"));
  EXPECT_THAT(design.whole_column(1), ElementsAre(1, 0, 0, 1));
  EXPECT_THAT(design.notices, testing::Contains(HasSubstr("'1.1' and '1.10' count as different levels")));
  EXPECT_THAT(groups_of({"01", "1", "10", "001", "2"}), ElementsAre("1", "01", "001", "2", "10"));
  EXPECT_THAT(groups_of({"1E2", "100", "10E1"}), ElementsAre("100", "1E2", "10E1"));
}

TEST(Codes, KeepTheirZerosAndAllTheirDigits) {
  EXPECT_THAT(groups_of({"02134", "10001", "00501"}), ElementsAre("00501", "02134", "10001"));
  EXPECT_THAT(groups_of({"9007199254740993", "9007199254740992", "9007199254740993"}),
              ElementsAre("9007199254740992", "9007199254740993"));
  EXPECT_THAT(refusal_of([] { groups_of({"1.23457E+17", "1.23458E+17"}); }), HasSubstr("was rounded"));
}

TEST(Codes, ThatAProgramPrintedHaveTheirShortestNames) {
  EXPECT_THAT(groups_of({"2.0", "1.0", "10.0"}), ElementsAre("1", "2", "10"));
  EXPECT_THAT(groups_of({"0.50", "0.25", "1.00"}), ElementsAre("0.25", "0.5", "1"));
  EXPECT_THAT(groups_of({"0,5", "1,25"}), ElementsAre("0.5", "1.25"));
}

TEST(Codes, WithAndWithoutAZeroFractionAreJoinedWithANotice) {
  const detail::Design design = design_on("y ~ (1 | c)", {"1", "2", "1.0"});
  EXPECT_THAT(design.groupings.front().level_of_row, ElementsAre(0, 1, 0));
  EXPECT_THAT(design.notices, ElementsAre(HasSubstr("'1' and '1.0' count as one level")));
  for (const char* twin : {"+1", "1."})
    EXPECT_THAT(design_on("y ~ (1 | c)", {"1", "2", twin}).notices,
                ElementsAre(HasSubstr("count as one level")));
}

TEST(Codes, AreStillNumbersOutsideAFactor) {
  const detail::Design design = design_on("y ~ c", {"1.10", "01", "1.1"});
  EXPECT_THAT(design.whole_column(1), ElementsAre(1.1, 1, 1.1));
  EXPECT_THAT(design.notices, IsEmpty());
}

/// Two levels, from a pattern with a place for a digit.
Cells repeated_cells(const char* pattern) {
  Cells cells;
  for (int row = 0; row < 8; ++row) cells.push_back(fmt::format(fmt::runtime(pattern), 1 + row % 2));
  return cells;
}

std::string remarks_on(const std::string& formula, const Cells& cells) {
  try {
    return fmt::to_string(fmt::join(design_on(formula, cells).notices, " "));
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(Dummies, OfDatesGetANotice) {
  for (const char* date :
       {"2024-01-0{}", "{}/31/24", "0{}.02.2024", "{} Jan 2024", "March {}, 2024", "2024-0{}", "2024Q{}",
        "Jan-2{}", "2024-01-0{}T10:00:00Z", "1{}:30", "2024年1月{}日"}) {
    EXPECT_THAT(remarks_on("y ~ c", repeated_cells(date)), HasSubstr("holds dates")) << date;
    EXPECT_THAT(remarks_on("y ~ factor(c)", repeated_cells(date)), IsEmpty()) << date;
  }
}

TEST(Dummies, OfAmountsGetANoticeAndVariedOnesAreRefused) {
  for (const char* amount : {"₹{}.5", "${}", "R$ {},50", "{}0 kr", "USD {}", "{} zł", "₩{},000",
                             "Rs. 1,2{},456", "{} د.إ", "{}万円"}) {
    EXPECT_THAT(remarks_on("y ~ c", repeated_cells(amount)), HasSubstr("holds amounts")) << amount;
    const Cells varied{fmt::format(fmt::runtime(amount), 1), fmt::format(fmt::runtime(amount), 2)};
    EXPECT_THAT(refusal_of([&] { design_on("y ~ c", varied); }), HasSubstr("Take the currency off"))
        << amount;
  }
}

TEST(Dummies, ThatMayBeLabelsOrAmountsGetOnlyANotice) {
  for (const char* amount : {"RM10{}", "R {}0", "R{}00", "{}5%"})
    EXPECT_THAT(design_on("y ~ c", repeated_cells(amount)).notices, ElementsAre(HasSubstr("holds amounts")))
        << amount;
}

TEST(Dummies, OfPlainLabelsGetNone) {
  for (const char* label : {"site {}", "A{}", "{}0-39", "{} mg", "Q{}", "R{}", "{}st"})
    EXPECT_THAT(remarks_on("y ~ c", repeated_cells(label)), IsEmpty()) << label;
}

}  // namespace
}  // namespace mc::test
