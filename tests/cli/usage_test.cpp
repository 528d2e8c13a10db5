// Help, devices, and what the command refuses.
#include <gmock/gmock.h>

#include "cli/caesarean.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

/// Status 2, no output of any kind, and each of `causes` in the message.
void expect_refusal(const Words& arguments, const Words& causes, const Words& environment = {}) {
  const ScratchFolder scratch;
  const Outcome outcome = run_manychain(joined(arguments, {"--output", scratch / "new/out"}), environment);
  EXPECT_EQ(outcome.status, 2) << outcome;
  EXPECT_EQ(outcome.out, "");
  for (const std::string& cause : causes) EXPECT_THAT(outcome.err, HasSubstr(cause));
  EXPECT_THAT(names_in(scratch.path()), testing::IsEmpty());
}

TEST(Refusal, OfBadData) {
  const ScratchFolder scratch;
  const std::string data = scratch.write("data.csv", "visits,height\n1,1.5\n0,1.7\n-2,1.6\n4,1.9\n");
  expect_refusal({"fit", "absent.csv", "y ~ x"}, {"absent.csv"});
  expect_refusal({"fit", data, "visits ~ heigth"}, {"heigth", "height"});
  expect_refusal({"fit", data, "visits ~ height", "--family", "poisson"}, {"row 3", "visits"});
  expect_refusal({"fit", data, "visits ~ height", "--prior", "normal(0, -1)"}, {"normal(0, -1)"});
}

TEST(Refusal, OfBadValues) {
  expect_refusal(caesarean_with({"--chains", "0"}), {"chains"});
  expect_refusal(caesarean_with({"--chains", "1.5"}), {"--chains", "whole number"});
  expect_refusal(caesarean_with({"--chains", "1.000"}), {"--chains", "whole number"});
  expect_refusal({"fit", "data.csv", "y ~ x", "--family", "binomial"}, {"logistic here"});
  expect_refusal(caesarean_with({"--draws", "10x"}), {"--draws", "whole number"});
  expect_refusal(caesarean_with({"--keep", "nan"}), {"--keep", "whole number"});
  expect_refusal(caesarean_with({"--seed", "-1"}), {"--seed", "negative"});
  expect_refusal(caesarean_with({"--seed", "18446744073709551616"}), {"--seed", "too large"});
  expect_refusal(caesarean_with({"--threads", "4294967297"}), {"--threads", "too large"});
  expect_refusal(caesarean_with({"--devices", "0,0"}), {"--devices", "twice"});
  expect_refusal(caesarean_with({"--move", "leapfrog"}), {"--move", "random-walk"});
  expect_refusal(caesarean_with({"--format", "csv,hdf5"}), {"--format", "netcdf", "hdf5"});
  expect_refusal(caesarean_with({"--until-mcse", "small"}), {"--until-mcse"});
  expect_refusal(caesarean_with({"--separator", "ab"}), {"--separator"});
}

TEST(Refusal, OfBadUsage) {
  expect_refusal({"fit", "data.csv"}, {"FORMULA"});
  expect_refusal({"fot"}, {"unknown command 'fot'", "did you mean 'fit'"});
  expect_refusal({"resume", "out", "--tempering"}, {"unknown option '--tempering'"});
  expect_refusal({"run", "data.json", "model.stan"}, {"'model.stan' is a model", "model first"});
  expect_refusal(caesarean_with({"--chians", "4"}),
                 {"unknown option '--chians'", "did you mean '--chains'", "manychain fit --help"});
  expect_refusal(caesarean_with({"--seed", "1", "--seed", "2"}), {"--seed"});
  expect_refusal({"fit", "data.csv", "y", "~", "x"}, {"unexpected argument '~'", "in quotes"});
  expect_refusal({"fit", source_file("examples/caesarean.csv"), "infected | trials(healthy) ~ 1"},
                 {"cbind("});
  EXPECT_EQ(run_manychain({}).status, 2);
}

TEST(Refusal, OfAModelThatHasNoParameterOrLosesATerm) {
  const ScratchFolder scratch;
  expect_refusal({"run", scratch.write("a.stan", "model { }")}, {"no parameter"});
  for (const std::string term :
       {"normal(at(v, 0), 0, 1)", "normal(at(v), 0, 1)", "sum(normal(at(v), 0, 1))"}) {
    const std::string model =
        "struct M {\n  mc::Vector v;\n  explicit M(mc::Builder& b) : v(b.vector(\"v\", 2)) {}\n"
        "  template <class At> MC_FN void density(At& at) const {\n    mc::" +
        term + ";\n  }\n};\n";
    expect_refusal({"run", scratch.write("m.hpp", model), "--backend", "cpu"},
                   {"m.hpp:5:", "inside at.prior"});
  }
}

TEST(Refusal, OfResultsThatWouldReplaceTheInput) {
  const ScratchFolder folder;
  const std::string table = "y,x\n1.5,1\n2.5,2\n2.75,3\n";
  const std::string draws = folder.write("draws.csv", table), summary = folder.write("summary.csv", table);
  for (const Words& command : {Words{"fit", draws, "y ~ x"}, Words{"summary", summary}}) {
    const Outcome outcome = run_manychain(joined(command, {"--output", folder.path(), "--force"}));
    EXPECT_EQ(outcome.status, 2) << outcome;
    EXPECT_THAT(outcome.err, HasSubstr("would replace"));
  }
  EXPECT_EQ(read_file(draws) + read_file(summary), table + table);
}

TEST(Refusal, OfWhatSummaryCannotDo) {
  const ScratchFolder scratch;
  const std::string draws = scratch.write("draws.csv", "a\n1\n2\n");
  expect_refusal({"summary"}, {"PATH"});
  expect_refusal({"summary", "absent.csv"}, {"absent.csv"});
  expect_refusal({"summary", scratch.write("short.csv", "a,b\n1,2\n3\n4,5\n")}, {"Line 3", "short.csv"});
  expect_refusal({"summary", draws, "--variable", "b"}, {"'b'"});
  expect_refusal({"summary", draws, "--discard", "2"}, {"--discard"});
  expect_refusal({"summary", draws, "--quantile", "2"}, {"quantile", "between 0 and 1"});
  expect_refusal({"summary", draws, "--beside-prior"}, {"run's folder"});
  EXPECT_THAT(run_manychain({"report", scratch.path()}).err, HasSubstr("no run.json"));
  EXPECT_THAT(run_manychain(caesarean_with({"--format", "stan"})).err, HasSubstr("--output"));
}

TEST(Refusal, OfAFileWithoutAModel) {
  const ScratchFolder scratch;
  expect_refusal({"run", "absent.hpp"}, {"absent.hpp"});
  expect_refusal({"run", scratch.write("empty.hpp", "struct Empty {};")}, {"empty.hpp", "--model"});
}

TEST(Refusal, OfAFolderThatHoldsARun) {
  const ScratchFolder out;
  out.write("run.json", "earlier");
  const Outcome outcome = run_manychain(caesarean_with({"--output", out.path()}));
  EXPECT_EQ(outcome.status, 2) << outcome;
  EXPECT_EQ(outcome.out, "");
  EXPECT_THAT(outcome.err, HasSubstr("--force"));
  EXPECT_THAT(names_in(out.path()), testing::ElementsAre("run.json"));
  EXPECT_EQ(read_file(out / "run.json"), "earlier");
}

const Words no_gpu{"GPUEMU_DEVICES=0", "CUDA_VISIBLE_DEVICES="};

// The first runs on the real runtime, with or without a driver; the second on the interpreter.
TEST(Refusal, OfAnAbsentGpu) { expect_refusal(caesarean_with({"--backend", "cuda"}), {"cuda"}, no_gpu); }

TEST(Refusal, OfAnAbsentCudaDevice) {
  if (MANYCHAIN_HAS_CUDA == 0) GTEST_SKIP() << "built without CUDA";
  expect_refusal(caesarean_with({"--backend", "cuda"}), {"cuda"}, no_gpu);
  expect_refusal(caesarean_with({"--backend", "cuda", "--devices", "99"}), {"99"});
}

TEST(DevicesCommand, ListsTheCpuAndSaysWhyThereIsNoGpu) {
  const Outcome outcome = run_manychain({"devices"}, no_gpu);
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out, testing::MatchesRegex("cpu +[^\n]+\ncuda +not usable: [^\n]+\n"));
}

TEST(DevicesCommand, NumbersTheCudaDevices) {
  if (MANYCHAIN_HAS_CUDA == 0) GTEST_SKIP() << "built without CUDA";
  EXPECT_THAT(run_manychain({"devices"}).out, HasSubstr("\ncuda 0 "));
}

TEST(Help, HasExamplesForEachCommand) {
  for (const Words& command : {Words{}, Words{"fit"}, Words{"run"}, Words{"resume"}, Words{"anneal"},
                               Words{"summary"}, Words{"report"}, Words{"devices"}}) {
    const Outcome outcome = run_manychain(joined(command, {"--help"}));
    EXPECT_EQ(outcome.status, 0) << outcome;
    EXPECT_THAT(outcome.out, HasSubstr("Examples:\n  manychain " + (command.empty() ? "" : command.front())));
  }
  EXPECT_THAT(run_manychain({"--version"}).out,
              testing::MatchesRegex("manychain [0-9]+\\.[0-9]+\\.[0-9]+\n"));
}

}  // namespace
}  // namespace mc::test
