// A run that is stopped at every chance, and resumed each time by another team, ends as an unbroken one does.
#include <malloc.h>

#include "model/catalogue.hpp"
#include "resume/runs.hpp"
#include "team/team.hpp"

namespace mc::test {
namespace {

/// Returns whether it ended. It stops once it has gone `stride` iterations further in a phase.
bool run_a_little(Options options, int members, std::int64_t stride) {
  std::map<Phase, std::int64_t> first;
  int sampling_calls = 0;
  options.progress = [&](const Progress& progress) {
    if (progress.phase == Phase::summary) return true;
    if (progress.phase == Phase::warmup && progress.fraction != 0.95) {
      return progress.iterations == 0 ||
             progress.iterations <
                 first.emplace(progress.phase, progress.iterations).first->second + stride - 1;
    }
    return ++sampling_calls < stride;
  };
  try {
    detail::on_threads(members, [&](const Communicator& team) {
      Options own = options;
      own.communicator = team;
      if (!team->is_leader()) own.progress = {};
      fit_caesarean(own);
    });
  } catch (const Cancelled&) {
    return false;
  }
  return true;
}

/// Returns how many times it was stopped in warm-up, and after it.
std::pair<int, int> expect_unbroken(Options options, std::int64_t stride = 1) {
  const ScratchFolder scratch;
  options.seed = 3, options.backend = Backend::cpu, options.threads = 1, options.writing.report = false;
  options.output = scratch / "whole";
  const Fit whole = fit_caesarean(options);

  const Path folder = scratch / "broken";
  options.output = folder;
  std::pair stops(0, 0);
  for (int turn = 0; !run_a_little(options, 1 + turn % 3, stride); ++turn) {
    ++(is_in(folder, "sampling") ? stops.second : stops.first);
    options.resume = true;
    // Fresh memory then holds other bytes, which no result may depend on.
    mallopt(M_PERTURB, turn % 255);
    if (turn > 5000) throw std::runtime_error("it makes no headway");
  }
  mallopt(M_PERTURB, 0);
  EXPECT_TRUE(same_results(folder, scratch / "whole"));
  const Run run = read_fit(folder).run();
  EXPECT_EQ(run.resumes, stops.first + stops.second);
  EXPECT_EQ(run.warnings, whole.run().warnings);
  EXPECT_EQ(run.notices, whole.run().notices);
  EXPECT_EQ(run.evaluations.sampling, whole.run().evaluations.sampling);
  EXPECT_EQ(run.acceptance, whole.run().acceptance);
  EXPECT_EQ(run.log_evidence.value_or(Evidence()).estimate,
            whole.run().log_evidence.value_or(Evidence()).estimate);
  EXPECT_EQ(run.log_evidence.value_or(Evidence()).se, whole.run().log_evidence.value_or(Evidence()).se);
  EXPECT_EQ(run.evidence_check.value_or(Evidence()).estimate,
            whole.run().evidence_check.value_or(Evidence()).estimate);
  EXPECT_EQ(run.tempering.value_or(TemperingResult()).round_trips,
            whole.run().tempering.value_or(TemperingResult()).round_trips);
  return stops;
}

auto at_least(int in_warmup, int after) { return testing::Pair(testing::Ge(in_warmup), testing::Ge(after)); }

TEST(Steps, OfADefaultRun) { EXPECT_THAT(expect_unbroken({.chains = 301, .keep = 3000}), at_least(40, 30)); }

TEST(Steps, OfFewChainsUntilAnEss) {
  EXPECT_THAT(expect_unbroken({.chains = 5, .precision = Precision::float64, .until_ess = 2000}, 5),
              at_least(5, 10));
}

TEST(Steps, OfEveryMove) {
  for (const detail::MoveEntry& entry : detail::move_catalogue()) {
    const Move move = entry.move;
    if (move == Move::automatic || move == Move::model || move == Move::perfect) continue;
    SCOPED_TRACE(name(move));
    EXPECT_THAT(expect_unbroken({.chains = 70, .draws = 12, .warmup = 24, .move = move}), at_least(6, 12));
  }
}

TEST(Steps, OfChibsEvidence) {
  EXPECT_THAT(
      expect_unbroken({.chains = 70, .draws = 40, .warmup = 40, .move = Move::gibbs, .evidence = true}, 4),
      at_least(2, 2));
}

TEST(Steps, OfTempering) {
  EXPECT_THAT(
      expect_unbroken({.chains = 70, .draws = 20, .warmup = 60, .tempering = Tempering(), .evidence = true}),
      at_least(30, 20));
}

TEST(Steps, OfFewLaddersOfAComposedSampler) {
  const Tempering tempering{.rungs = 3, .swaps = Swaps::random_pair, .moves_per_swap = 2};
  EXPECT_THAT(expect_unbroken({.chains = 3,
                               .draws = 30,
                               .warmup = 24,
                               .move = Move::independence,
                               .tempering = tempering,
                               .evidence = true}),
              at_least(10, 30));
}

TEST(Steps, OfParticlesThatCheckADiscreteModel) {
  const auto stops_in_warmup = [](Tempering::Reference reference) {
    Options options{.chains = 70, .draws = 10, .warmup = 24, .move = Move::reversible_jump, .evidence = true};
    options.tempering.emplace().reference = reference;
    return expect_unbroken(options).first;
  };
  EXPECT_GT(stops_in_warmup(Tempering::Reference::automatic), stops_in_warmup(Tempering::Reference::prior));
}

TEST(Steps, OfParticles) {
  for (const Algorithm algorithm : {Algorithm::nested, Algorithm::smc}) {
    SCOPED_TRACE(name(algorithm));
    EXPECT_THAT(
        expect_unbroken({.chains = 170, .draws = 10, .warmup = 32, .algorithm = algorithm, .particles = 8}),
        at_least(20, 10));
  }
}

TEST(Steps, OfSimulatedTempering) {
  const Tempering tempering{.rungs = 3, .simulated = true};
  EXPECT_THAT(expect_unbroken({.chains = 70, .draws = 4, .warmup = 52, .tempering = tempering}, 3),
              at_least(5, 5));
}

TEST(Steps, OfARunThatStreamsItsDraws) {
  EXPECT_THAT(expect_unbroken({.chains = 5000, .draws = 30, .warmup = 20, .keep = keep_all}, 2),
              at_least(2, 10));
}

TEST(Extension, GivesTheChainsOfALongerRun) {
  const ScratchFolder scratch;
  Options options{.chains = 70,
                  .draws = 900,
                  .seed = 1,
                  .backend = Backend::cpu,
                  .keep = keep_all,
                  .output = scratch / "whole"};
  const Fit whole = fit_caesarean(options);
  options.output = scratch / "extended";
  for (const int draws : {3, 301, 900}) {
    options.draws = draws;
    EXPECT_EQ(fit_caesarean(options).run().draws, draws);
    options.resume = true;
  }
  EXPECT_TRUE(same_results(scratch / "extended", scratch / "whole"));
  options.draws = 899;
  EXPECT_THAT(refusal_of([&] { fit_caesarean(options); }), HasSubstr("900 draws a chain already"));
}

TEST(Extension, OfARunThatHadMetItsGoalIsRightAndKeepsItsMemory) {
  const ScratchFolder scratch;
  Options options{.seed = 1, .backend = Backend::cpu, .keep = 30'000, .output = scratch.path()};
  const Fit first = fit_caesarean(options);
  options.resume = true, options.draws = 40 * first.run().draws + 1;
  const Fit longer = fit_caesarean(options);
  EXPECT_TRUE(converges_to(longer, caesarean_posterior()));
  EXPECT_EQ(longer.run().draws, options.draws);
  EXPECT_LE(longer.run().stored_chains * longer.run().stored_draws, 30'000);
  EXPECT_EQ(longer.draws()[0].values[0], first.draws()[0].values[0]);
  // The checkpoint has the new length.
  options.draws.reset();
  EXPECT_EQ(fit_caesarean(options).draws().values, longer.draws().values);
}

}  // namespace
}  // namespace mc::test
