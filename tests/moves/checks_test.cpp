// A model's sampler is checked against its density, and a slip in it is refused by name.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "moves/programs.hpp"
#include "run/bound_model.hpp"

namespace mc::test {
namespace {

enum class Slip {
  none,
  prior_left_out,
  wrong_density,
  outside_block,
  missing_term,
  unmoved,
  twice,
  part_of_simplex,
  discrete,
  weight
};

/// The Poisson hierarchy, beside a simplex and a coin.
struct Slipping {
  Slip slip;
  mc::Column y;
  mc::Vector rate;
  mc::Positive t;
  mc::Simplex w;
  mc::Vector coin;

  explicit Slipping(mc::Builder& b)
      : slip(static_cast<Slip>(b.integer("slip"))),
        y(b.column("y", {5, 1, 5, 14, 3, 19, 1, 1, 4, 22})),
        rate(b.vector("rate", y.size(), mc::above(0))),
        t(b.positive("t")),
        w(b.simplex("w", 3)),
        coin(b.integers("coin", 1, 0, 1)) {}

  template <class At>
  void density(At& at) const {
    at.prior(mc::exponential(at(t), 1));
    at.prior(mc::exponential(at(rate), at(t)));
    at.likelihood(mc::poisson(y, at(rate)));
  }

  auto sampler() const {
    const auto total = [this](auto& state) {
      double sum = 0;
      for (int i = 0; i < y.size(); ++i) sum += state(rate, i);
      return sum;
    };
    const auto draw_t = [=, this](auto& state, Random& random) {
      const double prior = slip == Slip::prior_left_out ? 0 : 1;
      state(t) = random.gamma(y.size() + prior, prior + total(state));
      if (slip == Slip::outside_block) state(rate, 0) = 1;
    };
    const auto density_of_t = [=, this](auto& state) {
      return mc::gamma(state(t), y.size() + (slip == Slip::wrong_density ? 0 : 1), 1 + total(state));
    };
    const auto terms = [this](auto& at, int i) {
      if (slip != Slip::missing_term) at.prior(mc::exponential(at(rate, i), at(t)));
      at.likelihood(mc::poisson(y[i], at(rate, i)));
    };
    const mc::Block rest = slip == Slip::unmoved           ? mc::Block(t)
                           : slip == Slip::twice           ? mc::Block(w, t, t)
                           : slip == Slip::part_of_simplex ? mc::Block(w[0])
                           : slip == Slip::discrete        ? mc::Block(w, coin)
                                                           : mc::Block(w);
    const auto toss =
        mc::gibbs(coin, [this](auto& state, Random& random) { state(coin, 0) = random.below(2); });
    return mc::scan(mc::gibbs(t, draw_t, density_of_t), mc::each(mc::slice(rate), terms),
                    mc::mixture(3 * mc::random_walk(rest), (slip == Slip::weight ? -1 : 1) * toss));
  }
};

std::vector<detail::PartPlan> checked_parts(Slip slip) {
  Data data;
  data.set("slip", static_cast<double>(slip));
  const detail::BoundModel bound(own_sampler<Slipping>({}, data), {.backend = Backend::cpu});
  const std::vector<double> point{1.6, 0.5, 1.6, 2.6, 1.2, 2.9, 0.5, 0.5, 1.5, 3, -1.9, 0, 0, 1};
  bound.model.check_sampler(point, {});
  return bound.model.parts;
}

TEST(SamplerChecks, ARightSamplerPassesWithItsPartsNamed) {
  const auto parts = checked_parts(Slip::none);
  ASSERT_EQ(parts.size(), 4U);
  EXPECT_EQ(parts[0].name, "gibbs(t)");
  EXPECT_EQ(parts[1].name, "slice(each rate)");
  EXPECT_EQ(parts[2].name, "random-walk(w)");
  EXPECT_EQ(parts[2].share, 0.75);
}

TEST(SamplerChecks, EachSlipIsRefused) {
  const std::pair<Slip, const char*> cases[] = {
      {Slip::prior_left_out, "gibbs(t) does not draw from the model's full conditional"},
      {Slip::wrong_density, "the density given to gibbs(t)"},
      {Slip::outside_block, "not in its block"},
      {Slip::missing_term, "the terms given to slice(each rate)"},
      {Slip::unmoved, "moves all of 'w'"},
      {Slip::twice, "twice"},
      {Slip::part_of_simplex, "constrain each other"},
      {Slip::discrete, "cannot move discrete parameters"},
      {Slip::weight, "must be positive"}};
  for (const auto& [slip, words] : cases) {
    EXPECT_THAT(refusal_of([chosen = slip] { checked_parts(chosen); }), testing::HasSubstr(words));
  }
}

}  // namespace
}  // namespace mc::test
