// R's dump format, as rstan and R itself write it.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <manychain/data.hpp>

#include "support/refusal.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

Data dumped(const std::string& text) { return read_data(ScratchFolder().write("data.R", text)); }

TEST(RDump, HasNumbersVectorsAndRanges) {
  const Data data = dumped(
      "\xEF\xBB\xBF# by hand\r\nN <-\r\n3L\r\n\"y.1\" <- c(1, -2.5e1,\r\n -Inf, 5:4); `none` <- "
      "numeric(0)\r\nk<-1:1\r\n");
  EXPECT_THAT(data.at("N").shape, testing::IsEmpty());
  EXPECT_THAT(data.at("N").values, testing::ElementsAre(3));
  EXPECT_THAT(data.at("y.1").values, testing::ElementsAre(1, -25, -HUGE_VAL, 5, 4));
  EXPECT_THAT(data.at("none").shape, testing::ElementsAre(0));
  EXPECT_THAT(data.at("k").shape, testing::ElementsAre(1));
}

TEST(RDump, HasArraysWithTheirFirstIndexFastest) {
  const Data data = dumped(
      "m <- structure(1:6, .Dim = c(2L, 3L), .Dimnames = list(c(\"a\", \"b,)\"), NULL))\na <- "
      "structure(1:12, dimnames = NULL, dim = c(2, 3, 2))");
  EXPECT_THAT(data.at("m").values, testing::ElementsAre(1, 3, 5, 2, 4, 6));
  EXPECT_THAT(data.at("a").shape, testing::ElementsAre(2, 3, 2));
  EXPECT_THAT(data.at("a").values, testing::ElementsAre(1, 7, 3, 9, 5, 11, 2, 8, 4, 10, 6, 12));
}

TEST(RDump, IsRefusedWithTheLine) {
  EXPECT_THAT(refusal_of([] { dumped("N <- 2\ny <- c(N + 1)"); }),
              testing::ContainsRegex("line 2 .* should have a number"));
  EXPECT_THAT(refusal_of([] { dumped("m <- structure(1:5, dim = 2:3)"); }),
              testing::HasSubstr("has 5 values, but its sizes need 6"));
  EXPECT_THAT(refusal_of([] { dumped("k <- 1:1e15"); }), testing::HasSubstr("past the limit"));
}

TEST(RDump, MayHoldTextThatNoModelAsksFor) {
  const Data data = dumped("county <-\nc(\"a;\",\n\"b)\"); title <- \"c\"\nN <- 2");
  EXPECT_THAT(data.at("N").values, testing::ElementsAre(2));
  EXPECT_THAT(refusal_of([&] { data.at("county"); }), testing::HasSubstr("holds text"));
}

TEST(RDump, IsNotATableWhoseHeaderHasAnArrow) {
  EXPECT_THAT(dumped("x<-1,y\n1,2\n3,4\n").at("y").values, testing::ElementsAre(2, 4));
}

}  // namespace
}  // namespace mc::test
