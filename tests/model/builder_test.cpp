// What a model is told when its data, its declarations or its density are at fault.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <functional>

#include <manychain/detail/describe.hpp>
#include <manychain/detail/storage.hpp>
#include <manychain/model.hpp>

#include "data/scratch_file.hpp"
#include "device/device.hpp"

namespace mc::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;

enum class Misuse {
  none,
  index,
  sizes,
  carried_value,
  log_of_negative,
  wrong_gradient,
  right_gradient,
  no_gradient
};

/// A model made to order. It is only described, never run.
struct Faulty {
  static inline std::function<void(Builder&)> declare;
  static inline Misuse misuse = Misuse::none;
  Column y;
  Vector x;

  explicit Faulty(Builder& b) : y(b.column("y")), x(b.vector("x", 2)) {
    if (declare) declare(b);
  }

  template <class At>
  void density(At& at) const {
    auto carried = at.value(0);
    const auto cube = [](const double* p, double* gradient) {
      gradient[0] = 1;
      gradient[1] = (misuse == Misuse::wrong_gradient ? 3.01 : 3) * p[1] * p[1];
      return p[0] + p[1] * p[1] * p[1];
    };
    switch (misuse) {
      case Misuse::index: return at.likelihood(normal(y[y.size()], at(x, 0), 1));
      case Misuse::sizes: return at.likelihood(normal(y, at(x), 1));
      case Misuse::carried_value: return at.rows(2, [&](int i) { carried += at(x, i); });
      case Misuse::log_of_negative: return at.likelihood(log_normal(y, at(x, 0), 1));
      case Misuse::wrong_gradient:
      case Misuse::right_gradient: return at.likelihood(scalar(cube, at(x)));
      case Misuse::no_gradient: return at.likelihood(scalar([](const double* p) { return p[0]; }, at(x)));
      default: return;
    }
  }
};

class Describing : public testing::Test {
 protected:
  Describing() {
    data.set("y", {1, 2, -3})
        .set("count", 2.5)
        .set("grid", {1, 2, 3, 4, 5, 6}, {2, 3})
        .set("gap", {1, std::nan(""), 3})
        .set("group", {2, 1, 2});
  }

  detail::Description describe(const std::function<void(Builder&)>& declare, Misuse misuse = Misuse::none,
                               const std::vector<Data>& starts = {}) {
    Faulty::declare = declare;
    Faulty::misuse = misuse;
    return detail::describe<Faulty>(data, starts, storage);
  }

  std::string error_of(const std::function<void(Builder&)>& declare, Misuse misuse = Misuse::none,
                       const std::vector<Data>& starts = {}) {
    try {
      const detail::Description description = describe(declare, misuse, starts);
      if (description.check) description.check(std::vector{0.5, 2.0});
    } catch (const InputError& error) {
      return error.what();
    }
    return "no error";
  }

  Data data;
  std::unique_ptr<detail::Device> device = detail::open_cpu(1);
  detail::Storage storage{*device};
};

TEST_F(Describing, ReadsEachKindOfData) {
  describe([](Builder& b) {
    EXPECT_EQ(b.number("count"), 2.5);
    EXPECT_EQ(b.data_matrix("grid", 2, 3)(1, 0), 4);
    EXPECT_EQ(b.columns({"y", "group"})(2, 0), -3);
    EXPECT_EQ(sum(b.column("y")), 0);
    const Indices group = b.indices("group");
    EXPECT_EQ(group.levels(), 2);
    EXPECT_EQ(group[1], 0);
  });
}

TEST_F(Describing, SaysWhatTheLevelsOfIndicesStandFor) {
  data = read_data(ScratchFile("y,ward,treated,id\n1,w2,yes,101\n2,w10,no,110\n3,w1,yes,101\n").path());
  const auto declare = [](Builder& b) {
    b.indices("ward"), b.indices("ward"), b.indices("id");
    const Indices treated = b.indices("treated");
    EXPECT_EQ(std::tuple(treated.levels(), treated[0], treated[1]), std::tuple(2, 1, 0));
  };
  EXPECT_THAT(describe(declare).notices,
              ElementsAre(HasSubstr("'ward' are 1 'w1', 2 'w10', 3 'w2'."),
                          AllOf(HasSubstr("'id' has 110 levels"), HasSubstr("only 2 occur")),
                          HasSubstr("1 'no', 2 'yes'")));
}

TEST_F(Describing, NamesTheDataAtFault) {
  EXPECT_THAT(error_of([](Builder& b) { b.column("grup"); }),
              AllOf(HasSubstr("'grup'"), HasSubstr("'group'")));
  EXPECT_THAT(error_of([](Builder& b) { b.column("y", 4); }),
              HasSubstr("'y' in the data is a vector of 3, but the model needs a vector of 4"));
  EXPECT_THAT(error_of([](Builder& b) { b.column("grid"); }),
              HasSubstr("'grid' in the data is an array of 2 x 3"));
  EXPECT_THAT(error_of([](Builder& b) { b.data_matrix("grid", 3, 2); }),
              HasSubstr("needs an array of 3 x 2"));
  EXPECT_THAT(error_of([](Builder& b) { b.number("y"); }), HasSubstr("needs a number"));
  EXPECT_THAT(error_of([](Builder& b) { b.integer("count"); }), HasSubstr("'count' in the data is 2.5"));
  EXPECT_THAT(error_of([](Builder& b) { b.counts("y"); }), HasSubstr("'y[3]' in the data is -3"));
  EXPECT_THAT(error_of([](Builder& b) { b.indices("group", 1); }), HasSubstr("'group[1]' in the data is 2"));
  EXPECT_THAT(error_of([](Builder& b) { b.column("gap"); }), HasSubstr("'gap[2]' in the data is missing"));
}

TEST_F(Describing, NamesVariablesAsStanDoes) {
  const auto declare = [](Builder& b) {
    b.matrix("m", 1, 2);
    b.latent([&] { return b.real("hidden"); });
    b.array(2, [&] { return b.simplex("s", 2); });
  };
  EXPECT_THAT(describe(declare).variables,
              ElementsAre("x[1]", "x[2]", "m[1,1]", "m[1,2]", "s[1,1]", "s[1,2]", "s[2,1]", "s[2,2]"));
}

TEST_F(Describing, NamesTheDeclarationAtFault) {
  EXPECT_THAT(error_of([](Builder& b) { b.real("x"); }), HasSubstr("'x' is declared twice"));
  EXPECT_THAT(error_of([](Builder& b) { b.bounded("p", 1, 0); }), HasSubstr("lower bound of 'p'"));
  EXPECT_THAT(error_of([](Builder& b) { b.bounded("p", 0, 1 - Real()); }), HasSubstr("not declared yet"));
  EXPECT_THAT(error_of([](Builder& b) { b.simplex("s", 0); }), HasSubstr("'s' is declared with the size 0"));
  EXPECT_THAT(error_of([](Builder& b) { b.integers("n", 2, 0, 1); }), HasSubstr("needs its own move"));
  EXPECT_THAT(error_of([](Builder& b) { b.derived("d", 2); }), HasSubstr("d[1] is never set"));
  EXPECT_THAT(
      error_of([size = 2](Builder& b) mutable { b.array(2, [&] { return b.simplex("s", size++); }); }),
      HasSubstr("'s' differ"));
}

TEST_F(Describing, FindsMisuseBeforeTheRun) {
  EXPECT_THAT(error_of({}, Misuse::index), HasSubstr("index 3 of y"));
  EXPECT_THAT(error_of({}, Misuse::sizes), HasSubstr("size 3 with one of size 2"));
  EXPECT_THAT(error_of({}, Misuse::carried_value), HasSubstr("inside at.rows"));
}

TEST_F(Describing, SaysWhatIsNotFinite) {
  const std::vector point{0.5, 2.0};
  EXPECT_THAT(
      describe({}, Misuse::log_of_negative).explain(point),
      AllOf(HasSubstr("likelihood term at builder_test.cpp:"), HasSubstr("-infinity for its element 3")));
}

TEST_F(Describing, ChecksASuppliedGradient) {
  EXPECT_THAT(error_of({}, Misuse::wrong_gradient),
              HasSubstr("gradient[1] is 12.04, but finite differences give 12."));
  EXPECT_EQ(error_of({}, Misuse::right_gradient), "no error");
  EXPECT_TRUE(describe({}, Misuse::right_gradient).has_gradient);
  EXPECT_FALSE(describe({}, Misuse::no_gradient).has_gradient);
}

TEST_F(Describing, NamesTheStartAtFault) {
  const auto declare = [](Builder& b) { b.bounded("share", 0, b.positive("limit")); };
  const auto error_for = [&](const Data& start) { return error_of(declare, Misuse::none, {start}); };
  EXPECT_THAT(error_for(Data().set("limt", 1)), HasSubstr("'limit'"));
  EXPECT_THAT(error_for(Data().set("limit", -1)), HasSubstr("'limit' does not lie strictly inside"));
  EXPECT_THAT(error_for(Data().set("limit", std::nan(""))), HasSubstr("'limit' is missing"));
  EXPECT_THAT(error_for(Data().set("x", {1, 2, 3})), HasSubstr("'x' is a vector of 3"));
  EXPECT_THAT(error_for(Data().set("share", 0.5)), HasSubstr("depends on another parameter"));
  EXPECT_EQ(error_for(Data().set("limit", 1).set("share", 0.5)), "no error");
}

TEST_F(Describing, TakesAStartFromATableInAnotherCase) {
  const auto declare = [](Builder& b) { b.real("mu"), b.real("n"), b.real("N"); };
  const Data start = read_data(ScratchFile(",MU,n\n0,1.5,2\n").path());
  EXPECT_THAT(describe(declare, Misuse::none, {start}).starts.at(0),
              ElementsAre(testing::IsNan(), testing::IsNan(), 1.5, 2, testing::IsNan()));
  EXPECT_THAT(error_of(declare, Misuse::none, {Data().set("MU", 1.5)}), HasSubstr("Did you mean 'mu'?"));
  EXPECT_THAT(describe(declare, Misuse::none, {read_data(ScratchFile("mu;n\n1.234;2\n").path())}).notices,
              ElementsAre(HasSubstr("--decimal")));
}

}  // namespace
}  // namespace mc::test
