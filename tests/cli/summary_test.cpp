// `manychain summary` and `manychain report`, as a user runs them.
#include <gmock/gmock.h>

#include <bit>
#include <cmath>
#include <functional>
#include <random>

#include "cli/caesarean.hpp"

namespace mc::test {
namespace {

using testing::ContainsRegex;
using testing::HasSubstr;

/// The cell of a CSV file without quotes, in the first row that starts with `lead`.
std::string cell_of(const std::filesystem::path& file, const std::string& lead, const std::string& column) {
  const std::string text = read_file(file);
  const std::size_t start = text.find('\n' + lead + ',');
  if (start == std::string::npos) return "no such row";
  std::istringstream titles(text.substr(0, text.find('\n')));
  std::istringstream cells(text.substr(start + 1, text.find('\n', start + 1) - start - 1));
  for (std::string title, cell; std::getline(titles, title, ',') && std::getline(cells, cell, ',');) {
    if (title == column) return cell;
  }
  return "no such column";
}

std::filesystem::path r_file(const char* name) { return source_file("tests/diagnostics/data") / name; }

TEST(SummaryCommand, WritesWhatRGives) {
  const ScratchFolder out;
  const Outcome outcome = run_manychain(
      {"summary", r_file("draws_4x501.csv"), "--all", "--batch-size", "25", "--output", out.path()});
  EXPECT_EQ(outcome.status, 3) << outcome;
  EXPECT_THAT(outcome.out, ContainsRegex("Not converged.*trend drift.*disagree about shifted"));
  const auto expect_same = [&](const char* ours, const char* column, const char* theirs,
                               const char* their_column) {
    EXPECT_NEAR(std::stod(cell_of(out / ours, "ar_pos", column)) /
                    std::stod(cell_of(r_file(theirs), "ar_pos", their_column)),
                1, 1e-9)
        << column;
  };
  for (const char* column : {"mean", "sd", "mcse_mean", "mcse_sd", "ess_bulk", "ess_tail", "rhat"}) {
    expect_same("summary.csv", column, "posterior_4x501.csv", column);
  }
  expect_same("errors.csv", "mcse_mean", "posterior_4x501.csv", "mcse_mean");
  expect_same("errors.csv", "mcse_batch", "coda_4x501.csv", "batch_se");
  expect_same("errors.csv", "ess_spectral", "coda_4x501.csv", "effective_size");
  expect_same("gelman_rubin.csv", "psrf", "coda_4x501.csv", "gelman_point");
  expect_same("gelman_rubin.csv", "psrf_upper", "coda_4x501.csv", "gelman_upper");
  expect_same("gelman_rubin.csv", "rhat_split", "posterior_4x501.csv", "rhat_basic_split");
  expect_same("gelman_rubin.csv", "rhat_classical", "posterior_4x501.csv", "rhat_basic_unsplit");
  expect_same("geweke.csv", "z", "coda_per_chain_4x501.csv", "geweke_z");
  expect_same("geweke.csv", "spectrum", "coda_per_chain_4x501.csv", "spectrum0");
  EXPECT_EQ(cell_of(out / "running_quantiles.csv", "iid,501", "q5"),
            cell_of(out / "summary.csv", "iid", "q5"));
  EXPECT_EQ(names_in(out.path()).size(), 10);
}

/// 5000 independent draws of x, each followed by `more(row)`.
std::string good_draws(const std::string& header, const std::function<std::string(int)>& more) {
  std::mt19937_64 random(1);
  std::string text = header + '\n';
  for (int row = 0; row < 5000; ++row)
    text += std::to_string(static_cast<double>(random() >> 11) * 0x1p-53) + more(row) + '\n';
  return text;
}

TEST(SummaryCommand, CountsDivergencesUnderAnySamplersName) {
  const ScratchFolder scratch;
  for (const std::string name : {"divergent__", "diverging"}) {
    const auto judged = [&](int diverged) {
      const auto flag = [=](int row) { return row < diverged ? ",True" : ",False"; };
      return run_manychain({"summary", scratch.write("a.csv", good_draws("x," + name, flag))});
    };
    EXPECT_EQ(judged(0).status, 0) << name;
    EXPECT_THAT(judged(7).out, ContainsRegex("Not converged.*7 of 5,000 draws diverged")) << name;
  }
}

TEST(SummaryCommand, FailsTwoFilesOfTheSameDraws) {
  const ScratchFolder scratch;
  const std::string text = good_draws("x", [](int) { return ""; });
  const Outcome outcome =
      run_manychain({"summary", scratch.write("a.csv", text), scratch.write("b.csv", text)});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err, HasSubstr("hold the same draws of x"));
}

TEST(SummaryCommand, KnowsWhatARunFoundThatItsDrawsDoNotShow) {
  const ScratchFolder out;
  const Outcome sampled = run_manychain(
      caesarean_with({"--chains", "4", "--seed", "1", "--backend", "cpu", "--output", out.path()}));
  ASSERT_EQ(sampled.status, 0) << sampled;
  EXPECT_EQ(run_manychain({"summary", out / "draws.csv"}).status, 0);
  std::string record = read_file(out / "run.json");
  const auto insert_after = [&](const std::string& lead, const char* more) {
    record.insert(record.find(lead) + lead.size(), more);
  };
  insert_after(R"("divergences": )", "9");
  insert_after(R"("warnings": [)", R"("A mode is missed.")");
  out.write("run.json", record);
  const Outcome outcome = run_manychain({"summary", out / "draws.csv"});
  EXPECT_EQ(outcome.status, 3);
  EXPECT_THAT(outcome.err,
              testing::AllOf(ContainsRegex("90 of .* diverged in the run"), HasSubstr("A mode is missed.")));
}

TEST(SummaryCommand, PassesGoodDrawsAndKeepsTheDefaultShort) {
  const Words command{"summary", r_file("draws_1x5000.csv"), "--variable", "iid"};
  const Outcome outcome = run_manychain(command);
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(outcome.out,
              testing::MatchesRegex("Source .*\nDraws +1 chain x 5,000 draws of 1 "
                                    "variable\n\nvariable[^\n]*\niid[^\n]*\n\nConverged[^\n]*\n"));
  const std::string further = run_manychain(joined(command, {"--raftery-lewis", "--at", "0"})).out;
  EXPECT_THAT(further, ContainsRegex("\niid +2 +3,680 +3,746 +0.982"));
  EXPECT_THAT(further, ContainsRegex("\niid +0.0+ +0\\.(3[6-9]|4[0-3])"));  // 0.399, with an error of 0.012
}

TEST(SummaryCommand, PrintsAndWritesEachAwkwardStatus) {
  std::mt19937 generator(1);
  std::normal_distribution<double> normal;
  unsigned bits = 0;
  const std::vector<std::pair<std::string, std::function<double(int, int)>>> columns{
      {"constant", [](int, int) { return 1.5; }},
      {"constant in each chain", [](int chain, int) { return chain; }},
      {"stuck chain", [&](int chain, int) { return chain == 2 ? 0.1 : normal(generator); }},
      {"not finite", [&](int, int draw) { return normal(generator) / (draw == 7 ? 0.0 : 1.0); }},
      {"drifting", [](int, int draw) { return draw; }},
      {"separate modes", [&](int chain, int) { return 20 * (chain % 2) + normal(generator); }},
      {"periodic", [&](int, int) { return std::popcount(bits ^= 1U << generator() % 8) % 2; }},
      {"ok", [&](int, int) { return normal(generator); }}};
  std::ostringstream text;
  text << "chain";
  for (std::size_t index = 0; index < columns.size(); ++index) text << ",x" << index;
  for (int row = 0; row < 2000; ++row) {
    text << '\n' << row / 500;
    for (const auto& column : columns) text << ',' << column.second(row / 500, row % 500);
  }
  const ScratchFolder scratch;
  const Words command{"summary", scratch.write("draws.csv", text.str()), "--all", "--output", scratch.path()};
  const Outcome outcome = run_manychain(command);
  EXPECT_EQ(outcome.status, 3) << outcome;
  for (std::size_t index = 0; index < columns.size(); ++index) {
    const std::string name = "x" + std::to_string(index), status = columns[index].first;
    EXPECT_THAT(
        outcome.out,
        ContainsRegex(std::string("\n").append(name).append(" [^\n]*  ").append(status).append("\n")));
    EXPECT_EQ(cell_of(scratch / "summary.csv", name, "status"), status);
    EXPECT_EQ(cell_of(scratch / "errors.csv", name, "inefficiency") == "NA",
              status != "ok" && status != "drifting");
  }
  EXPECT_THAT(run_manychain(command).err, HasSubstr("--force"));
  for (const char* few : {"x\n", "x\n1\n", "x\n1\n5\n2\n8\n3\n9\n4\n6\n7\n"}) {
    const Outcome short_one = run_manychain({"summary", scratch.write("few.csv", few), "--all"});
    EXPECT_EQ(short_one.status, 3) << short_one;
    EXPECT_THAT(short_one.out, HasSubstr("  too few draws\n"));
  }
}

TEST(SummaryCommand, FailsStansDivergencesAndKeepsNamesText) {
  std::mt19937 generator(1);
  const ScratchFolder scratch;
  for (const bool diverges : {false, true}) {
    std::ostringstream text;
    text << "lp__,divergent__,\"'=1+1\"\n";
    for (int row = 0; row < 2000; ++row) text << "0," << (diverges && row == 9) << ',' << generator() << '\n';
    const Outcome outcome = run_manychain({"summary", scratch.write("stan.csv", text.str()), "--errors",
                                           "--output", scratch / "out", "--force"});
    EXPECT_EQ(outcome.status, diverges ? 3 : 0) << outcome;
    EXPECT_EQ(outcome.out.find("1 of 2,000 draws diverged") != std::string::npos, diverges);
    EXPECT_THAT(outcome.out, HasSubstr("\n=1+1 "));
    for (const char* file : {"out/summary.csv", "out/errors.csv"})
      EXPECT_THAT(read_file(scratch / file), HasSubstr("\n\"'=1+1\","));
  }
}

TEST(SummaryCommand, KeepsARunsOwnTableAndVerdict) {
  const ScratchFolder scratch;
  const auto run = scratch / "run", out = scratch / "out";
  const Words options{"--backend", "cpu",  "--seed",   "1",        "--chains", "64",
                      "--keep",    "2000", "--format", "csv,stan", "--output", run};
  ASSERT_EQ(run_manychain(caesarean_with(options)).status, 0);
  const Outcome outcome = run_manychain(
      {"summary", run, "--function", "rise=unplanned+risk_factors", "--beside-prior", "--output", out});
  EXPECT_EQ(outcome.status, 0) << outcome;
  EXPECT_THAT(read_file(out / "summary.csv"), testing::StartsWith(read_file(run / "summary.csv")));
  const auto of_rise = [&](const char* column) {
    return std::stod(cell_of(out / "summary.csv", "rise", column));
  };
  EXPECT_NEAR(of_rise("mean"), 0.606566 + 1.198324, 4 * of_rise("mcse_mean"));

  // The sd of 1024 independent draws has an error of 2.2%.
  EXPECT_NEAR(std::stod(cell_of(out / "beside_prior.csv", "rise", "prior_sd")) / std::sqrt(20), 1, 0.09);
  EXPECT_EQ(cell_of(out / "beside_prior.csv", "rise", "sd"), cell_of(out / "summary.csv", "rise", "sd"));

  EXPECT_THAT(run_manychain({"summary", run, "--output", run, "--force"}).err, HasSubstr("never changes"));
  run_manychain({"summary", run / "draws.csv", "--output", scratch / "plain"});
  run_manychain({"summary", run / "stan", "--output", scratch / "stan"});
  EXPECT_EQ(std::stod(cell_of(scratch / "plain/summary.csv", "antibiotics", "mean")),
            std::stod(cell_of(scratch / "stan/summary.csv", "antibiotics", "mean")));

  std::filesystem::remove(run / "report.html");
  EXPECT_EQ(run_manychain({"report", run}).status, 0);
  EXPECT_THAT(read_file(run / "report.html"), HasSubstr("antibiotics"));

  ASSERT_EQ(run_manychain(caesarean_with({"--backend", "cpu", "--seed", "1", "--chains", "4", "--draws", "20",
                                          "--output", run, "--force"}))
                .status,
            3);
  EXPECT_EQ(run_manychain({"summary", run}).status, 3);
  EXPECT_EQ(run_manychain({"report", run}).status, 3);
}

}  // namespace
}  // namespace mc::test
