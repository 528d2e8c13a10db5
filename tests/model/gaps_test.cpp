// A model reads a table without the rows that miss a value in a column that it uses.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include <manychain/detail/describe.hpp>
#include <manychain/model.hpp>

#include "data/scratch_file.hpp"
#include "device/device.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Reader {
  static inline std::function<void(Builder&)> read;
  Real x;

  explicit Reader(Builder& b) : x(b.real("x")) { read(b); }

  template <class At>
  void density(At& at) const {
    at.prior(normal(at(x), 0, 1));
  }
};

class Gaps : public testing::Test {
 protected:
  std::vector<std::string> notices_after(const std::function<void(Builder&)>& read) {
    Reader::read = read;
    return detail::describe<Reader>(data, {}, storage).notices;
  }
  std::string refusal_after(const std::function<void(Builder&)>& read) {
    return refusal_of([&] { notices_after(read); });
  }
  static std::vector<double> values_of(const Column& column) {
    std::vector<double> values(column.size());
    for (int row = 0; row < column.size(); ++row) values[row] = column[row];
    return values;
  }

  Data data = read_data(ScratchFile("whole,y,site,other,N,none\n"
                                    "1,10,c,NA,5,\n"
                                    "2,NA,a,7,,\n"
                                    "3,30,,7,,\n"
                                    "4,40,b,7,,\n"
                                    "-5,50,c,7,,\n")
                            .path());
  std::unique_ptr<detail::Device> device = detail::open_cpu(1);
  detail::Storage storage{*device};
};

TEST_F(Gaps, CostTheirRowsInEveryColumnThatIsRead) {
  Column whole, y;
  Indices site;
  DataMatrix both;
  const std::vector<std::string> notices = notices_after([&](Builder& b) {
    whole = b.column("whole");  // before any gap is known
    y = b.column("y", whole.size());
    site = b.indices("site");
    both = b.columns({"Y", "whole"});
  });
  EXPECT_THAT(values_of(whole), ElementsAre(1, 4, -5));
  EXPECT_THAT(values_of(y), ElementsAre(10, 40, 50));
  EXPECT_EQ(std::tuple(site[0], site[1], site[2], site.levels()), std::tuple(2, 1, 2, 3));
  EXPECT_EQ(std::tuple(both.rows(), both(1, 0), both(1, 1)), std::tuple(3, 40, 4));
  EXPECT_THAT(notices,
              ElementsAre(HasSubstr("Dropped 2 of 5 rows for missing values (1 in 'y', 1 in 'site')"),
                          HasSubstr("are 1 'a', 2 'b', 3 'c'"), HasSubstr("only 2 occur")));
}

TEST_F(Gaps, CostNothingInAColumnThatIsNotRead) {
  Column whole;
  EXPECT_THAT(notices_after([&](Builder& b) { whole = b.column("whole"); }), ElementsAre());
  EXPECT_EQ(whole.size(), 5);
}

TEST_F(Gaps, LeaveNoTrialOnTheDevice) {
  notices_after([](Builder& b) { b.column("whole"), b.column("y"), b.column("site"); });
  const std::size_t with_trials = storage.bytes();
  data = Data().set("y", {1, 2, 3});
  notices_after([](Builder& b) { b.column("y"), b.column("y"), b.column("y"); });
  EXPECT_EQ(storage.bytes(), 2 * with_trials);
}

TEST_F(Gaps, LeaveAnErrorWithTheFilesRow) {
  EXPECT_THAT(refusal_after([](Builder& b) { b.column("y"), b.counts("whole"); }), HasSubstr("'whole[5]'"));
  EXPECT_THAT(refusal_after([](Builder& b) { b.column("y", 5); }),
              HasSubstr("a vector of 4 without the rows that miss values"));
}

TEST_F(Gaps, AreRefusedWhereDroppingWouldMislead) {
  EXPECT_THAT(refusal_after([](Builder& b) { b.integer("N"); }), HasSubstr("needs a number"));
  EXPECT_THAT(refusal_after([](Builder& b) { b.column("none"); }), HasSubstr("'none' has no values"));
  EXPECT_THAT(refusal_after([](Builder& b) { b.column("N"), b.column("other"); }),
              HasSubstr("Every row has a missing value"));
  // An array from elsewhere may or may not have a value for each row.
  data.set("weight", {1, 2, 3, 4, 5});
  EXPECT_THAT(refusal_after([](Builder& b) { b.column("y"); }), HasSubstr("'y[2]'"));
}

}  // namespace
}  // namespace mc::test
