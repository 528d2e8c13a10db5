// The manual's links lead somewhere, and it describes the command that is built.
#include <gmock/gmock.h>

#include <regex>

#include "examples/markdown.hpp"

namespace mc::test {
namespace {

Words matches_in(const std::string& text, const char* pattern) {
  const std::regex expression(pattern);
  return {std::sregex_token_iterator(text.begin(), text.end(), expression, 1), {}};
}

Words anchors_of(const std::filesystem::path& page) {
  Words anchors;
  for (const std::string& heading : matches_in('\n' + read_file(page), "\n#+ ([^\n]+)")) {
    std::string& anchor = anchors.emplace_back();
    for (const unsigned char letter : heading) {
      if (letter == ' ' || letter == '-') anchor += '-';
      if (std::isalnum(letter) != 0 || letter == '_') anchor += static_cast<char>(std::tolower(letter));
    }
  }
  return anchors;
}

TEST(Manual, LinksLeadToFilesAndHeadings) {
  for (const std::string& page : manual_pages()) {
    for (const std::string& link :
         matches_in(read_file(source_file(page)), R"x((?:\]\(|src=")([-\w./#]+)[)"])x")) {
      const std::size_t mark = link.find('#');
      const auto file =
          mark == 0 ? source_file(page) : source_file(page).parent_path() / link.substr(0, mark);
      EXPECT_TRUE(std::filesystem::exists(file)) << page << " links to " << link;
      if (mark == std::string::npos) continue;
      EXPECT_THAT(anchors_of(file), testing::Contains(link.substr(mark + 1))) << page << " links to " << link;
    }
  }
}

TEST(Manual, HasEachCommandAndOption) {
  std::string manual;
  for (const std::string& page : manual_pages()) manual += read_file(source_file(page));
  const Words described = matches_in(manual, "(--[a-z][-a-z]*)");
  const Words commands = matches_in(run_manychain({"--help"}).out, "\n  ([a-z]+)   ");
  ASSERT_THAT(commands, testing::Contains("fit"));
  for (const std::string& command : commands) {
    const std::string help = run_manychain({command, "--help"}).out;
    EXPECT_THAT(read_file(source_file("docs/command-line.md")),
                testing::HasSubstr('`' + matches_in(help, "Usage: ([^\n]+)").at(0) + '`'));
    EXPECT_THAT(described, testing::IsSupersetOf(matches_in(help, "\n  (--[-a-z]+)"))) << command;
  }
}

}  // namespace
}  // namespace mc::test
