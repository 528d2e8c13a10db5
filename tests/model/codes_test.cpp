// A table's numbers are indices where they can be, and labels where they cannot.
#include <gmock/gmock.h>

#include <manychain/detail/describe.hpp>
#include <manychain/model.hpp>

#include "data/scratch_file.hpp"
#include "device/device.hpp"

namespace mc::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;

struct Grouped {
  static inline std::vector<int> seen;
  Real x;

  explicit Grouped(Builder& b) : x(b.real("x")) {
    b.column("y");
    const Indices g = b.indices("g");
    seen.clear();
    for (int row = 0; row < g.size(); ++row) seen.push_back(g[row]);
  }

  template <class At>
  void density(At& at) const {
    at.prior(normal(at(x), 0, 1));
  }
};

std::vector<std::string> notices_on_groups(std::string_view text) {
  const Data data = read_data(ScratchFile(text).path());
  const std::unique_ptr<detail::Device> cpu = detail::open_cpu(1);
  detail::Storage storage(*cpu);
  return detail::describe<Grouped>(data, {}, storage).notices;
}

TEST(IndexCodes, KeepTheirSpelling) {
  EXPECT_THAT(notices_on_groups("y,g\n1,1.10\nNA,1.1\n3,1.2\n4,1.1\n"),
              Contains("The levels of 'g' are 1 '1.1', 2 '1.10', 3 '1.2'."));
  EXPECT_THAT(Grouped::seen, ElementsAre(1, 2, 0));
  notices_on_groups("y,g\n1,01\n2,1\n3,2\n");
  EXPECT_THAT(Grouped::seen, ElementsAre(1, 0, 2));
  notices_on_groups("y,g\n1,9007199254740993\n2,9007199254740992\n");
  EXPECT_THAT(Grouped::seen, ElementsAre(1, 0));
}

TEST(IndexCodes, ThatAreWholeNumbersAreIndices) {
  EXPECT_THAT(notices_on_groups("y,g\n1,3\n2,1\n3,1.0\n"),
              ElementsAre(HasSubstr("count as one level"), HasSubstr("only 2 occur")));
  EXPECT_THAT(Grouped::seen, ElementsAre(2, 0, 0));
  EXPECT_THAT(refusal_of([] { notices_on_groups("y,g\n1,0.3\n2,1.7\n"); }),
              HasSubstr("needs a whole number"));
}

TEST(DateColumn, ReadAsNumbersGetsANotice) {
  EXPECT_THAT(notices_on_groups("y,g\n2024-01-31,1\n2024-03-01,2\n"),
              ElementsAre(HasSubstr("'y' holds dates")));
}

}  // namespace
}  // namespace mc::test
