// The main function of every test program. It tells a wrong sampler from an unlucky seed.
//
// A right sampler fails a verdict or a comparison now and then, the suite has over a thousand of them, and
// each processor rounds its way to other draws. So a seeded test that fails is decided by the best of three
// seeds. A chance p of failing becomes 2 p^2, while a fault that shows 9 times in 10 still shows 89 times in
// 100.
#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <iostream>
#include <string>
#include <vector>

#include "support/command.hpp"
#include "support/reseeding.hpp"

namespace mc::test {
namespace {

/// An exception has no file, and is never bad luck.
bool has_thrown(const testing::TestResult& result) {
  for (int index = 0; index < result.total_part_count(); ++index) {
    const testing::TestPartResult& part = result.GetTestPartResult(index);
    if (part.failed() && part.file_name() == nullptr) return true;
  }
  return false;
}

class DoubtfulFailures : public testing::EmptyTestEventListener {
 public:
  std::vector<std::string> names;

 private:
  void OnTestStart(const testing::TestInfo& test) override {
    has_used_a_seed = false;
    // These are never edited, and one checks that a run records the seed that it was given.
    if (std::string(test.test_suite_name()) == "Promise") unsetenv(reseeding_variable);
  }
  void OnTestEnd(const testing::TestInfo& test) override {
    if (test.result()->Failed() && has_used_a_seed && !has_thrown(*test.result())) {
      names.push_back(std::string(test.test_suite_name()) + "." + test.name());
    }
  }
};

bool passes(const std::string& test, int turn) {
  const std::string setting = std::string(try_variable) + "=" + std::to_string(turn);
  const bool has_passed =
      run_command({std::filesystem::read_symlink("/proc/self/exe"), "--gtest_filter=" + test}, {setting})
          .status == 0;
  std::cout << test << (has_passed ? " passes" : " fails") << " with " << setting << '\n';
  return has_passed;
}

/// A failure that its own seed does not repeat is a race, and stands.
bool was_unlucky(const std::string& test) { return passes(test, 1) && passes(test, 2) && !passes(test, 0); }

}  // namespace
}  // namespace mc::test

int main(int count, char** arguments) {
  using namespace mc::test;
  testing::InitGoogleMock(&count, arguments);
  testing::UnitTest& suite = *testing::UnitTest::GetInstance();
  auto* const doubtful = new DoubtfulFailures;  // the suite owns it
  suite.listeners().Append(doubtful);
  const int status = RUN_ALL_TESTS();
  const std::vector<std::string>& names = doubtful->names;
  if (std::getenv(try_variable) != nullptr || names.empty() || std::ssize(names) != suite.failed_test_count())
    return status;
  return std::all_of(names.begin(), names.end(), was_unlucky) ? EXIT_SUCCESS : status;
}
