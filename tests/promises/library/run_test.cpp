// Options, what a Fit holds, a run's folder, and the exceptions.
#include <type_traits>

#include <manychain/devices.hpp>
#include <manychain/report.hpp>

#include "doses.hpp"
#include "support/scratch_folder.hpp"

namespace promised {
namespace {

using mc::test::ScratchFolder;
using testing::Each;
using testing::ElementsAre;
using testing::HasSubstr;

static_assert(std::is_base_of_v<std::invalid_argument, mc::InputError>);
static_assert(std::is_base_of_v<std::runtime_error, mc::RunError> &&
              std::is_base_of_v<std::runtime_error, mc::Cancelled>);
static_assert(std::is_base_of_v<mc::RunError, mc::WriteError> &&
              std::is_base_of_v<mc::RunError, mc::NotCoalesced>);
static_assert(std::is_convertible_v<decltype(*mc::WriteError::fit), const mc::Fit&>);

TEST(Promise, OptionsInTheirOrderAndTheRunThatTheyGive) {
  const ScratchFolder folder;
  std::vector<mc::Progress> calls;
  const mc::Fit fit = fit_doses(
      mc::Options{.chains = 128,
                  .draws = 5000,
                  .warmup = 200,
                  .seed = 7,
                  .backend = mc::Backend::cpu,
                  .precision = mc::Precision::float32,
                  .move = mc::Move::independence,
                  .threads = 1,
                  .keep = 2560,
                  .starts = {},
                  .move_settings = mc::MoveSettings{.step_size = 1,
                                                    .steps = mc::Steps::student,
                                                    .freedom = 5,
                                                    .tries = 0,
                                                    .leapfrog_steps = 0,
                                                    .bound = 0,
                                                    .fill = false,
                                                    .max_sweeps = 0},
                  .proposal_center = {-0.25, 0.5},
                  .proposal_covariance = {0.25, 0.25},
                  .until_ess = 5000,
                  .until_mcse = 0.01,
                  .max_seconds = 1000,
                  .tempering = {},
                  .evidence = false,
                  .prior_draws = true,
                  .densities = {},
                  .gibbs_checks = false,
                  .devices = {},
                  .stream = nullptr,
                  .keep_on_device = false,
                  .communicator = mc::Communicator(),
                  .output = folder / "out",
                  .writing = mc::WriteOptions{.force = false, .formats = {mc::Format::csv}, .report = true},
                  .checkpoint_seconds = 100,
                  .resume = false,
                  .progress = [&](const mc::Progress& progress) { return calls.push_back(progress), true; }});
  expect_mean(fit, "dose", exact_slope);
  EXPECT_TRUE(fit.converged()) << fit.verdict();

  const mc::Run& run = fit.run();
  EXPECT_EQ(std::tuple(run.seed, run.backend, run.precision, run.move),
            std::tuple(7, mc::Backend::cpu, mc::Precision::float32, mc::Move::independence));
  EXPECT_EQ(std::tuple(run.chains, run.warmup, run.threads, run.ranks, run.devices),
            std::tuple(128, 200, 1, 1, 1));
  EXPECT_EQ(std::tuple(run.until_ess, run.until_mcse, run.max_seconds), std::tuple(5000, 0.01, 1000));
  EXPECT_EQ(std::tuple(run.move_settings.freedom, run.proposal_center.at(1), run.proposal_covariance.at(1)),
            std::tuple(5, 0.5, 0.25));
  EXPECT_EQ(std::tuple(run.streamed, run.resumes, run.divergences, run.nan_rejections, run.warnings.size()),
            std::tuple(false, 0, 0, 0, 0));
  EXPECT_EQ(std::tuple(run.traffic.messages, run.traffic.bytes), std::tuple(0, 0));
  EXPECT_THAT((std::vector{run.superchains, run.draws, run.thin, run.checkpoints, run.evaluations.warmup,
                           run.evaluations.sampling, run.evaluations.warmup_per_chain}),
              Each(testing::Gt(0)));
  EXPECT_THAT(
      (std::vector{run.acceptance, run.step_size, run.rounding_noise, run.seconds.compile, run.seconds.warmup,
                   run.seconds.sampling, run.seconds.summary, run.seconds.checkpoints}),
      Each(testing::Ge(0)));
  EXPECT_THAT(run.model, testing::Contains(testing::Pair("family", "logistic")));
  EXPECT_THAT(run.priors, testing::Contains(testing::Pair("dose", "normal(0, 2)")));
  EXPECT_THAT(run.notices, Each(testing::Ne("")));
  static_assert(std::is_same_v<decltype(run.metric), std::string>);

  const mc::DeviceInfo cpu = mc::devices().at(0);
  EXPECT_EQ(std::tuple(cpu.backend, cpu.usable, cpu.index, cpu.name),
            std::tuple(mc::Backend::cpu, true, 0, run.device));
  EXPECT_NE(cpu.description, "");

  EXPECT_EQ(std::tuple(fit.draws().chains, fit.draws().draws),
            std::tuple(run.stored_chains, run.stored_draws));
  const mc::Trace& trace = fit.trace();
  EXPECT_EQ(trace.prior.variables, fit.draws().variables);
  for (const char* name : {"log_density", "acceptance", "diverged"})
    EXPECT_EQ(trace.statistics[name].draws(), run.stored_draws);

  EXPECT_THAT(calls, testing::Contains(testing::Field(&mc::Progress::phase, mc::Phase::warmup)));
  EXPECT_THAT(calls,
              testing::Contains(testing::AllOf(testing::Field(&mc::Progress::phase, mc::Phase::sampling),
                                               testing::Field(&mc::Progress::iterations, testing::Gt(0)),
                                               testing::Field(&mc::Progress::fraction, testing::Gt(0)))));
  static_assert(mc::Phase::compile != mc::Phase::summary);
}

TEST(Promise, TheTraceOfWarmup) {
  const mc::Trace::Stage last = fit_doses(short_run()).trace().warmup.back();
  EXPECT_THAT((std::vector{1.0 * last.iteration, last.step_size, last.acceptance}), Each(testing::Gt(0)));
  EXPECT_LT(last.log_density_q5, last.log_density_median);
  EXPECT_LT(last.log_density_median, last.log_density_q95);
}

TEST(Promise, AFailedVerdictIsNoException) {
  const mc::Fit fit = fit_doses({.chains = 2, .draws = 10, .seed = 1, .backend = mc::Backend::cpu});
  EXPECT_FALSE(fit.converged());
  EXPECT_NE(fit.verdict(), "");
  EXPECT_FALSE(fit.run().warnings.empty());
  EXPECT_THROW(fit_doses({.chains = 0}), mc::InputError);
}

TEST(Promise, AFolderIsWrittenAndReadBack) {
  const ScratchFolder folder;
  const mc::Fit fit = fit_doses(short_run());
  fit.write(folder / "out");
  EXPECT_THROW(fit.write(folder / "out"), mc::InputError);
  fit.write(folder / "out", {.force = true, .formats = {mc::Format::csv, mc::Format::stan}, .report = false});
  EXPECT_FALSE(std::filesystem::exists(folder / "out/report.html"));

  const mc::Fit read = mc::read_fit(folder / "out");
  EXPECT_EQ(read.summary()["dose"].mean, fit.summary()["dose"].mean);
  EXPECT_EQ(read.draws().values, fit.draws().values);
  EXPECT_EQ(mc::read_draws({folder / "out/draws.csv"}).values, fit.draws().values);
  EXPECT_EQ(mc::read_draws({folder / "out/stan/chain_1.csv", folder / "out/stan/chain_2.csv"}).chains, 2);
  mc::write_report(read, folder / "page.html");
  EXPECT_THAT(mc::test::read_file(folder / "page.html"), HasSubstr("Intercept"));
}

TEST(Promise, ACancelledRunResumesToTheSameDraws) {
  const ScratchFolder folder;
  mc::Options options = short_run();
  options.keep = mc::keep_all;
  const mc::Fit unbroken = fit_doses(options);
  EXPECT_EQ(unbroken.draws()["dose"].values.size(), 128 * 200);

  options.output = folder / "out";
  options.progress = [](const mc::Progress& progress) { return progress.phase != mc::Phase::sampling; };
  EXPECT_THROW(fit_doses(options), mc::Cancelled);
  options.progress = {}, options.resume = true;
  const mc::Fit resumed = fit_doses(options);
  EXPECT_EQ(resumed.run().resumes, 1);
  EXPECT_EQ(resumed.draws().values, unbroken.draws().values);
}

}  // namespace
}  // namespace promised
