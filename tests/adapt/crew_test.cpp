// A team shares the slow rounds of a warm-up, and that changes no draw.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <array>
#include <atomic>
#include <thread>

#include <manychain/batched.hpp>

#include "team/team.hpp"

namespace mc::test {
namespace {

/// One warp of chains is all the leader's, so whatever another member evaluates is warm-up.
const Options one_warp{
    .chains = 32, .draws = 4, .warmup = 24, .seed = 1, .backend = Backend::cpu, .threads = 1};

Fit sample_banana(const Options& options, const std::function<void()>& before_each) {
  const auto banana = [&](const Batch& batch) {
    before_each();
    for (std::int64_t chain = 0; chain < batch.chains; ++chain) {
      const double x = batch.positions[2 * chain];
      const double gap = batch.positions[2 * chain + 1] - x * x / 4;
      batch.log_likelihoods[chain] = -(x * x + gap * gap) / 2;
      if (batch.gradients == nullptr) continue;
      batch.gradients[2 * chain] = x * (gap / 2 - 1);
      batch.gradients[2 * chain + 1] = -gap;
    }
  };
  return sample_batched({{"x", -9, 9}, {"y", -9, 30}}, {banana, true}, options);
}

/// Each member calls `before_each` with its rank. An evaluation takes long enough to be worth sharing.
Fit sample_slowly(int members, const Options& options, const std::function<void(int)>& before_each) {
  std::optional<Fit> fit;
  detail::on_threads(members, [&](const std::shared_ptr<detail::Team>& team) {
    Options own = options;
    own.communicator = team;
    std::atomic is_warming = true;
    own.progress = [&](const Progress& progress) {
      is_warming = progress.phase == Phase::warmup;
      return true;
    };
    Fit found = sample_banana(own, [&] {
      before_each(team->seat().rank);
      if (is_warming) std::this_thread::sleep_for(std::chrono::milliseconds(5));
    });
    if (team->is_leader()) fit = std::move(found);
  });
  return std::move(fit).value();
}

TEST(Crew, SharesLongRoundsAndMakesTheSameDraws) {
  Options tempered = one_warp;
  tempered.tempering = Tempering{.rungs = 3};
  for (const Options& options : {one_warp, tempered}) {
    const Fit alone = sample_banana(options, [] {});
    // The pilots and scouts are five warps, so the sixth member has none.
    for (const int members : {3, 6}) {
      std::array<int, 6> calls{};
      const Fit shared = sample_slowly(members, options, [&](int rank) { ++calls.at(rank); });
      EXPECT_EQ(shared.draws().values, alone.draws().values);
      EXPECT_EQ(shared.run().evaluations.warmup, alone.run().evaluations.warmup);
      EXPECT_GT(calls[2], 10);
    }
  }
}

TEST(Crew, PassesOnAHelpersException) {
  int calls = 0;
  const auto fails_on_one = [&](int rank) {
    if (rank == 1 && ++calls == 5) throw std::runtime_error("the table is gone");
  };
  EXPECT_THAT([&] { sample_slowly(2, one_warp, fails_on_one); },
              testing::ThrowsMessage<std::exception>(testing::HasSubstr("the table is gone")));
}

TEST(Crew, GoesOnUntunedIfTimeRunsOutInASharedRound) {
  Options hurried = one_warp;
  hurried.warmup = 100'000;
  hurried.draws.reset();
  hurried.max_seconds = 1;
  EXPECT_EQ(sample_slowly(2, hurried, [](int /*rank*/) {}).run().metric, "untuned");
}

}  // namespace
}  // namespace mc::test
