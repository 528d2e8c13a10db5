// A folder reads back as the run that wrote it, now and in later releases.
#include <gmock/gmock.h>

#include <cmath>
#include <regex>

#include <manychain/error.hpp>

#include "output/made_fit.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

void expect_same(const Draws& read, const Draws& written) {
  EXPECT_EQ(read.variables, written.variables);
  EXPECT_EQ(std::pair(read.chains, read.draws), std::pair(written.chains, written.draws));
  EXPECT_THAT(read.values, testing::Pointwise(testing::NanSensitiveDoubleEq(), written.values));
}

MadeRun run_with_every_field() {
  std::vector<std::string> names = awkward_names;
  names.insert(names.end(), {"'=x", "NA", "chain", "m[1,2]", "\u03C3"});
  MadeRun made(normal_draws(names, 3, 10));
  for (double& value : made.draws.values) value = static_cast<float>(value);
  made.draws.values[31] = 1.0 / 3;
  made.draws.values[92] = Estimate::undefined;
  made.draws.values[93] = -HUGE_VAL;
  Run& run = made.run;
  run.seed = ~std::uint64_t{0};
  run.backend = Backend::cuda;
  run.precision = Precision::float32;
  run.move = Move::random_walk;
  run.model = {{"formula", "y ~ x"}, {"data", "a.csv"}};
  run.warnings = {"one", "two"};
  run.until_mcse = 0.01;
  run.tempering->tempered = Tempered::density;
  run.tail_probability = {1e-9, 1e-11};
  run.seconds.warmup = 2.5;
  run.evaluations.sampling = 1LL << 40;
  return made;
}

TEST(RunFolder, ReadsBackWholeInEveryFormat) {
  const Fit fit = run_with_every_field().fit();
  for (const Format format : {Format::csv, Format::stan}) {
    const ScratchFolder first;
    const ScratchFolder second;
    fit.write(first.path(), {.formats = {format}});
    const Fit read = read_fit(first.path());
    expect_same(read.draws(), fit.draws());
    expect_same(read.trace().statistics, fit.trace().statistics);
    expect_same(read.trace().prior, fit.trace().prior);
    EXPECT_EQ(read.trace().replica_paths, fit.trace().replica_paths);
    EXPECT_EQ(read.run().tempering->tempered, Tempered::density);
    EXPECT_FALSE(read.run().until_ess);
    EXPECT_FALSE(read.converged());

    read.write(second.path(), {.formats = {format}});
    for (const char* file : {"run.json", "summary.csv", "trace.cbor", "report.html"}) {
      EXPECT_TRUE(read_file(second / file) == read_file(first / file)) << file;
    }
  }
}

// Written out from docs/files.md, and not by the library. It must open in every release.
TEST(RunFolder, OpensTheFirstFormat) {
  using namespace std::string_literals;
  const ScratchFolder folder;
  folder.write("run.json", R"({"format": 1, "move": "from-the-future", "warnings": [], "unknown": 1,
                               "parts": [{"name": "a", "acceptance": 0.5, "step_size": null}]})");
  folder.write("summary.csv", "variable,later,mean\nx,text,1.5\n");
  const std::string shape =
      "\x66"
      "chains\x01\x65"
      "draws\x02";
  const std::string format =
      "\x66"
      "format\x01";
  folder.write("draws.cbor", "\xA5" + format + shape + "\x69variables\x81\x61x\x66values\x81" +
                                 "\xD8\x56\x50\0\0\0\0\0\0\xF0\x3F\0\0\0\0\0\0\0\x40"s);
  folder.write("trace.cbor", "\xA4" + format + "\x6Astatistics\xA4" + shape +
                                 "\x69variables\x82\x61p\x61q\x66values\x82" +
                                 "\xD8\x55\x48\0\0\0\x3F\0\0\x80\xBF\xD8\x40\x42\0\x07"s +
                                 "\x66warmup\x81\xA1\x69iteration\x09\x6Dreplica_paths\x81\x82\x02\x01");
  const Fit fit = read_fit(folder.path());
  EXPECT_EQ(fit.run().move, Move::automatic);
  EXPECT_TRUE(std::isnan(fit.run().parts.at(0).step_size));
  EXPECT_EQ(fit.summary()["x"].mean, 1.5);
  EXPECT_THAT(fit.draws().values, ElementsAre(1, 2));
  EXPECT_THAT(fit.trace().statistics.values, ElementsAre(0.5, -1, 0, 7));
  EXPECT_EQ(fit.trace().warmup.at(0).iteration, 9);
  EXPECT_THAT(fit.trace().replica_paths, ElementsAre(ElementsAre(2, 1)));
}

TEST(RunFolder, ReadsCsvThatASpreadsheetSavedAgain) {
  const ScratchFolder folder;
  const Fit fit = MadeRun(normal_draws({"a", "b"}, 2, 6)).fit();
  fit.write(folder.path());
  for (const char* file : {"draws.csv", "summary.csv"}) {
    std::string text = "\xEF\xBB\xBF";
    for (const char letter : read_file(folder / file)) {
      text += letter == ',' ? ";" : letter == '.' ? "," : letter == '\n' ? "\r\n" : std::string(1, letter);
    }
    folder.write(file, text);
  }
  const Fit read = read_fit(folder.path());
  expect_same(read.draws(), fit.draws());
  EXPECT_EQ(read.summary()["b"].sd, fit.summary()["b"].sd);
}

TEST(RunFolder, NamesWhatIsDamaged) {
  const Fit fit = MadeRun(normal_draws({"a", "b"}, 2, 6)).fit();
  struct Damage {
    const char *file, *pattern, *replacement, *message;
  };
  for (const Damage& damage : {Damage{"run.json", "\"format\": 1", "\"format\": 2", "later release"},
                               {"run.json", "\"warnings\"", "\"other\"", "warnings"},
                               {"run.json", "\"chains\": 2", "\"chains\": []", "run.json"},
                               {"summary.csv", "\na,", "\na,x", "on line 2 is not a number"},
                               {"draws.csv", "\n2,6,.*", "", "differ in length"},
                               {"draws.csv", "\n2,.*", "", "do not agree"},
                               {"draws.csv", "\n2,6,", "\n2,5,", "there twice"},
                               {"draws.csv", "\n2,6,.*", "\n2,6", "line 13 has 2 cells"},
                               {"trace.cbor", "chains\x02", "chains\x03", "delete it"},
                               {"trace.cbor", "format\x01", "format\x02", "later release"},
                               {"trace.cbor", "format\x01", "for", "cut short"}}) {
    const ScratchFolder folder;
    fit.write(folder.path(), {.report = false});
    folder.write(damage.file, std::regex_replace(read_file(folder / damage.file), std::regex(damage.pattern),
                                                 damage.replacement));
    EXPECT_THAT([&] { read_fit(folder.path()); }, ThrowsMessage<InputError>(HasSubstr(damage.message)))
        << damage.pattern;
  }
  const ScratchFolder empty;
  EXPECT_THAT([&] { read_fit(empty.path()); }, ThrowsMessage<InputError>(HasSubstr("has no run.json")));
}

TEST(RunFolder, KeepsNoFileOfTheRunThatItReplaces) {
  const ScratchFolder folder;
  folder.write("draws.nc", "earlier");
  folder.write("notes.txt", "mine");
  const Fit fit = MadeRun(normal_draws({"a"}, 2, 6)).fit();
  EXPECT_THROW(fit.write(folder.path()), InputError);
  MadeRun(normal_draws({"a"}, 3, 6)).fit().write(folder.path(), {true, {Format::csv, Format::stan}});
  fit.write(folder.path(), {true, {Format::stan}, false});
  EXPECT_THAT(names_in(folder.path()),
              ElementsAre("draws.cbor", "notes.txt", "run.json", "stan", "summary.csv", "trace.cbor"));
  EXPECT_THAT(names_in(folder / "stan"), ElementsAre("chain_1.csv", "chain_2.csv"));
  fit.write(folder.path(), {.force = true});
  EXPECT_THAT(names_in(folder.path()),
              ElementsAre("draws.csv", "notes.txt", "report.html", "run.json", "summary.csv", "trace.cbor"));

  folder.write("stan/chain_1.csv", "earlier");
  folder.write("stan/chain_notes.csv", "mine");
  fit.write(folder.path(), {.force = true});
  EXPECT_THAT(names_in(folder / "stan"), ElementsAre("chain_notes.csv"));
}

}  // namespace
}  // namespace mc::test
