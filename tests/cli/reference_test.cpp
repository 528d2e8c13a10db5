// The man page renders, and each shell completes what --help offers.
#include <gmock/gmock.h>

#include <regex>

#include "support/command.hpp"

namespace mc::test {
namespace {

using testing::HasSubstr;

const std::filesystem::path pages = MANYCHAIN_REFERENCE_PAGES;
const Words commands{"fit", "run", "resume", "anneal", "summary", "report", "devices"};

Words options_in_help(const std::string& command) {
  const std::string help = run_manychain({command, "--help"}).out;
  const std::regex option("\n  (?:-h, )?(--[-a-z]+)");
  return {std::sregex_token_iterator(help.begin(), help.end(), option, 1), {}};
}

TEST(ManPage, RendersWithNoWarningAndHasEveryOption) {
  const Outcome page = run_command({"groff", "-man", "-ww", "-Tutf8", "-P-cbou", pages / "manychain.1"});
  ASSERT_EQ(page.status, 0) << page;
  EXPECT_EQ(page.err, "");
  for (const std::string& command : commands) {
    const std::size_t start = page.out.find("\nmanychain " + command + "\n");
    ASSERT_NE(start, std::string::npos) << command;
    const std::string part = page.out.substr(start, page.out.find("\nmanychain ", start + 1) - start);
    for (const std::string& option : options_in_help(command)) {
      EXPECT_THAT(option == "--help" ? page.out : part, testing::ContainsRegex(option + "[ \n]")) << command;
    }
  }
  // An example can be pasted: its quotes, hyphens and tilde are ASCII.
  EXPECT_THAT(page.out, HasSubstr("manychain fit data.csv 'weight ~ height + sex' --prior"));
  EXPECT_THAT(page.out, HasSubstr("130, 143"));
}

/// What is typed after "manychain ", with a tab at the end, and the words that the command then gets.
const std::pair<std::string, std::string> completions[] = {
    {"summ", "summary"},
    {"--vers", "--version"},
    {"fit tri", "fit trial.csv"},
    {"fit trial.csv y --fam", "fit trial.csv y --family"},
    {"fit trial.csv y --family neg", "fit trial.csv y --family negative-binomial"},
    {"run --move=sl", "run --move=slice"},
    {"run --start tri", "run --start trial.csv"},
    {"run --tempering --swaps random-p", "run --tempering --swaps random-pair"},
    {"run --chains tri", "run --chains tri"},
    {"fit --output res", "fit --output results"},
    {"fit --output tri", "fit --output tri"},
    {"resume res", "resume results"},
    {"summary --fam", "summary --fam"}};

class Completion : public testing::Test {
 protected:
  Completion() { folder.write("trial.csv", ""), folder.write("results/run.json", ""); }

  /// `shell` gets the page's folder and what to type, and prints the line once it is complete.
  void expect_completions(const Words& shell) const {
    for (const auto& [typed, completed] : completions) {
      EXPECT_THAT(complete(shell, typed), testing::ContainsRegex("<" + completed + "[/=]?>"));
    }
  }

  std::string complete(const Words& shell, const std::string& typed) const {
    // In a session of its own, so that it leaves the tests' terminal alone.
    const Outcome outcome = run_command(joined(
        joined({"-C", folder.path(), "HOME=" + folder.path().string(), "TERM=vt100", "setsid", "-w"}, shell),
        {pages, typed}));
    return outcome.out + outcome.err;
  }

  ScratchFolder folder;
};

const Words bash{"bash", "-c", R"(
  printf '%s\n' "source '$0/manychain.bash'" 'manychain() { echo "<$*>"; }' "manychain $1"$'\t' | bash --norc -i)"};

TEST_F(Completion, InBash) {
  expect_completions(bash);
  EXPECT_THAT(complete(bash, "fit --format csv,ne"), HasSubstr("<fit --format csv,netcdf>"));
  for (const std::string& command : commands) {
    // Two more tabs list them.
    const std::string listing = complete(bash, command + " --\t\t");
    for (const std::string& option : options_in_help(command)) EXPECT_THAT(listing, HasSubstr(option));
  }
}

TEST_F(Completion, SlowInZsh) {
  expect_completions({"timeout", "60", "zsh", "-fc", R"(
    zmodload zsh/zpty; zpty shell zsh -fi
    zpty -w shell "fpath=('$0' \$fpath); autoload compinit; compinit -uD; manychain() { echo \"<\$*>\"; }"
    zpty -w shell "manychain $1"$'\t'; zpty -w shell exit; zpty -r shell >typed; tr -d '\0' <typed)"});
}

TEST_F(Completion, SlowInFish) {
  expect_completions({"fish", "--no-config", "-c", R"(
    function manychain; end; source $argv[1]/manychain.fish
    set words (string split ' ' -- $argv[2])
    set found (complete -C "manychain $argv[2]" | cut -f1)
    if set -q found[1]; set words[-1] $found[1]; end
    echo "<$words>")",
                      "--"});
}

}  // namespace
}  // namespace mc::test
