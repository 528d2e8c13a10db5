// Finding a variable by the name that an earlier release gave it.
#include <gtest/gtest.h>

#include <manychain/error.hpp>
#include <manychain/summary.hpp>

namespace mc::test {
namespace {

TEST(Lookup, FindsAPaddedCodeByItsNumberIfNoOtherFits) {
  const Summary summary{{{"month03"}, {"dose0.50"}, {"site[01]"}, {"site[1]"}, {"lot[07]"}, {"lot[007]"}}};
  EXPECT_EQ(summary["month3"].variable, "month03");
  EXPECT_EQ(summary["dose0.5"].variable, "dose0.50");
  EXPECT_EQ(summary["site[1]"].variable, "site[1]");
  EXPECT_THROW(summary["lot[7]"], InputError);
  EXPECT_THROW(summary["month30"], InputError);
}

}  // namespace
}  // namespace mc::test
