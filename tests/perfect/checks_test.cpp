// A model or an option that would spoil the draws is refused before the run.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <manychain/detail/describe.hpp>

#include "perfect/exact.hpp"
#include "run/bound_model.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

std::string refusal_of(const detail::Program& program, Options options = {}) {
  options.backend = Backend::cpu;
  try {
    const detail::BoundModel bound(program, options);
    const bool is_single = bound.algorithm->precisions(options.precision) == std::vector{Precision::float32};
    std::string text = is_single ? "single" : "double";
    for (const std::string& notice : bound.notices) text += " " + notice;
    return text;
  } catch (const InputError& error) {
    return error.what();
  }
}

std::string refusal_of(const Data& data, const Options& options = {}, Compiled which = Compiled::ordered) {
  return refusal_of(chain_program(which, data), options);
}

const Options with_fill{.move_settings = {.fill = true}};

TEST(UpdateCheck, RefusesASmallChainThatIsWrong) {
  const auto right = [] { return chain_data(monotone_moves); };
  EXPECT_EQ(refusal_of(right(), with_fill), "single");
  EXPECT_THAT(refusal_of(chain_data(circling_moves)), HasSubstr("not monotone"));
  EXPECT_THAT(refusal_of(right().set("highest", 3)), HasSubstr("(4) is possible, but does not lie between"));
  EXPECT_THAT(refusal_of(right().set("highest", 5)), HasSubstr("top gives the state (5)"));
  EXPECT_THAT(refusal_of(right().set("squares_share", 1), with_fill),
              HasSubstr("Return the one at that share"));
  EXPECT_THAT(refusal_of(right().set("reversed", right().at("moves").values), with_fill),
              HasSubstr("is not the reversal"));

  Row weights = stationary(monotone_moves);
  weights[2] *= 1.00001;
  for (const Compiled which : {Compiled::ordered, Compiled::every_start}) {
    EXPECT_THAT(refusal_of(right().set("weights", weights), {}, which),
                HasSubstr("does not keep the model's"));
  }
  weights[2] = 0;
  EXPECT_THAT(refusal_of(right().set("weights", weights)),
              HasSubstr("to (2) with the uniform 0.9, and that"));
}

/// Two states, of which the second is rare.
Data rare_state(double chance) {
  Data data;
  data.set("weights", {1 - chance, chance}).set("moves", {1 - chance, chance, 1 - chance, chance});
  return data;
}

TEST(UpdateCheck, TakesDoublePrecisionWhereSingleWouldShow) {
  EXPECT_EQ(refusal_of(rare_state(0.1), {}, Compiled::every_start), "single");
  EXPECT_EQ(refusal_of(rare_state(1e-7), {}, Compiled::every_start), "double");
  EXPECT_EQ(refusal_of(rare_state(1e-14), {}, Compiled::every_start).find("step"), std::string::npos);
  EXPECT_THAT(refusal_of(rare_state(1e-7), {.precision = Precision::float32}, Compiled::every_start),
              HasSubstr("use --precision double"));
}

enum class Flaw { none, wrong_odds_at_one_site, repels, low_top, random_site, continuous, no_steps, no_top };

/// A line of 40 spins: too many states to check whole.
struct Spins {
  Flaw flaw;
  double coupling;
  Vector up;

  explicit Spins(Builder& b)
      : flaw(static_cast<Flaw>(b.integer("flaw"))),
        coupling(flaw == Flaw::repels ? -1 : 1),
        up(b.integers("up", 40, 0, 1)) {
    if (flaw == Flaw::continuous) b.real("other");
  }

  template <class At>
  void density(At& at) const {
    for (int site = 1; site < up.size(); ++site) at.likelihood(coupling * at(up)[site - 1] * at(up)[site]);
  }
  int steps() const { return flaw == Flaw::no_steps ? 0 : flaw == Flaw::random_site ? 1000 : up.size(); }

  template <class State>
  void update(State& state, int site, double uniform) const {
    if (flaw == Flaw::random_site) site = static_cast<int>(uniform *= up.size()), uniform -= site;
    double odds = coupling * ((site > 0 ? state(up, site - 1) : 0) + (site < 39 ? state(up, site + 1) : 0));
    if (flaw == Flaw::wrong_odds_at_one_site && site == 17) odds += 1e-4;
    state(up, site) = uniform < 1 / (1 + std::exp(-odds));
  }
  template <class State>
  void bottom(State& state) const {
    for (int site = 0; site < up.size(); ++site) state(up, site) = 0;
  }
  template <class State>
  void top(State& state) const {
    for (int site = 0; site < up.size(); ++site) state(up, site) = flaw != Flaw::low_top || site != 5;
  }
};

std::string refusal_of(Flaw flaw, const Options& options = {.precision = Precision::float64}) {
  detail::Program program;
  program.describe = [flaw](detail::Storage& storage) {
    detail::Description model =
        detail::describe<Spins>(storage.hold(Data().set("flaw", static_cast<int>(flaw))), {}, storage);
    detail::UpdateCode& code = storage.hold(*model.update);
    if (flaw == Flaw::no_top) code.top = code.bottom = nullptr;
    model.update = &code;
    return model;
  };
  return refusal_of(program, options);
}

TEST(UpdateCheck, RefusesALargeChainThatIsWrong) {
  EXPECT_EQ(refusal_of(Flaw::none), "double");
  EXPECT_THAT(refusal_of(Flaw::wrong_odds_at_one_site), HasSubstr("step 17 of update does not keep"));
  EXPECT_THAT(refusal_of(Flaw::repels), HasSubstr("not monotone"));
  EXPECT_THAT(refusal_of(Flaw::low_top), HasSubstr("does not lie between bottom and top"));
  EXPECT_THAT(refusal_of(Flaw::continuous), HasSubstr("continuous parameter"));
  EXPECT_THAT(refusal_of(Flaw::no_steps), HasSubstr("steps() must be at least 1"));
  EXPECT_THAT(refusal_of(Flaw::no_top), HasSubstr("states are too many"));
  EXPECT_THAT(refusal_of(Flaw::none, with_fill), HasSubstr("--fill needs the members reverse"));
}

TEST(UpdateCheck, SaysWhatItCouldNotCheck) {
  EXPECT_THAT(
      refusal_of(Flaw::random_site),
      testing::AllOf(testing::StartsWith("double"), HasSubstr("of the 1000 steps of update were checked"),
                     HasSubstr("reaches too many states")));
}

TEST(PerfectOptions, ThatMakeNoSenseAreRefused) {
  const Data data = chain_data(monotone_moves);
  EXPECT_THAT(refusal_of(data, {.tempering = Tempering()}), HasSubstr("cannot use --tempering"));
  EXPECT_THAT(refusal_of(data, {.evidence = true}), HasSubstr("cannot use --evidence"));
  EXPECT_THAT(refusal_of(data, {.warmup = 10}), HasSubstr("cannot use --warmup"));
  EXPECT_THAT(refusal_of(data, {.starts = {Data()}}), HasSubstr("cannot use --start"));
  EXPECT_THAT(refusal_of(data, {.move_settings = {.step_size = 1}}), HasSubstr("cannot use --step-size"));
  EXPECT_THAT(refusal_of(data, {.move_settings = {.max_sweeps = 1 << 24}}), HasSubstr("from 1 to 8388608"));
  EXPECT_THAT(refusal_of(data, {.move = Move::slice, .move_settings = {.fill = true}}),
              HasSubstr("settings of --move perfect"));
  EXPECT_THAT([&] { detail::anneal(chain_program(Compiled::ordered, data), {.backend = Backend::cpu}); },
              testing::ThrowsMessage<InputError>(HasSubstr("annealing cannot use --move perfect")));
}

}  // namespace
}  // namespace mc::test
