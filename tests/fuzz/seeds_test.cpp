// Keeps the targets and their seeds in step with the parsers. A seed called refused_* must be refused.
#include <gtest/gtest.h>

#include "fuzz/targets.hpp"
#include "support/refusal.hpp"
#include "support/scratch_folder.hpp"

namespace mc::test {
namespace {

TEST(FuzzSeeds, AreAcceptedOrRefusedAsTheirNamesSay) {
  const std::filesystem::path seeds = MANYCHAIN_SOURCE_DIR "/tests/fuzz/seeds";
  ASSERT_EQ(names_in(seeds).size(), fuzz::targets.size());
  for (const auto& target : fuzz::targets) {
    for (const std::string& seed : names_in(seeds / target.first)) {
      SCOPED_TRACE(seeds / target.first / seed);
      const std::string outcome = refusal_of([&] { target.second(read_file(seeds / target.first / seed)); });
      EXPECT_EQ(outcome != refusal_of([] {}), seed.starts_with("refused_")) << outcome;
    }
  }
}

}  // namespace
}  // namespace mc::test
